import assert from 'node:assert/strict';
import { ComPortClient } from '../../../src/framing/telnet.js';
import { below, pick } from '../../support/random.js';
import { inPieces, someBytes, someLength } from '../inputs.js';
import type { FuzzTarget } from '../target.js';

/** However long a server goes on, the client's answers stop before this. */
const MOST_SENT_BYTES = 16_384;

export default ((random) => {
  let dataBytes = 0;
  let sentBytes = 0;
  let carrier: boolean | undefined;
  const client = new ComPortClient(
    { speed: 0xff00, parity: 'none', stopBits: 1, flowControl: pick(random, ['none', 'rtscts']) },
    {
      data: (bytes) => (dataBytes += bytes.length),
      send: (bytes) => assert((sentBytes += bytes.length) < MOST_SENT_BYTES, 'it answers for ever'),
      carrier(on) {
        assert(on !== carrier, 'the carrier did not change');
        carrier = on;
      },
    },
  );
  client.start();

  const parts = [
    () => client.encode(someBytes(random, someLength(random, 300))),
    () => Uint8Array.of(0xff, 0xfb + below(random, 4), pick(random, [0, 1, 3, 44, 255])),
    () => Uint8Array.of(0xff, 0xfa, 44, pick(random, [101, 106, 107]), below(random, 255), 0xff, 0xf0),
    () => Uint8Array.of(0xff, 0xf0 + below(random, 10)),
  ];
  return {
    valid: () => Buffer.concat([pick(random, parts)(), pick(random, parts)()]),
    feed(input) {
      dataBytes = 0;
      inPieces(random, input, (piece) => client.decode(piece));
      assert(dataBytes <= input.length, 'it made data up');
      return dataBytes > 0;
    },
  };
}) satisfies FuzzTarget;
