// What the targets for line framings have in common, and those for message framings.
import assert from 'node:assert/strict';
import type { FrameSink, LineFramingOptions } from '../../src/framing/line-framing.js';
import { createLineFraming } from '../../src/framing/lines.js';
import {
  MessageDecoder,
  type MessageFramingName,
  messageHeaderLength,
  writeMessageHeader,
} from '../../src/framing/messages.js';
import { pick } from '../support/random.js';
import { inPieces, someBytes, someLength } from './inputs.js';
import type { FuzzTarget } from './target.js';

const LIMITS = [2, 16, 133, 300];

export function lineTarget(framing: LineFramingOptions['framing']): FuzzTarget {
  return (random) => {
    const maxFrame = pick(random, LIMITS);
    const options = { framing, maxFrame, fcs: random() < 0.5, xonxoff: random() < 0.5 };
    const probe = someBytes(random, 2);
    let frames = 0;
    let sawProbe = false;
    let skipping = false;
    const sink: FrameSink = {
      frame(bytes) {
        assert(bytes.length >= 2 && bytes.length <= maxFrame, 'a frame has a length out of bounds');
        sawProbe = bytes.length === 2 && bytes[0] === probe[0] && bytes[1] === probe[1];
        frames++;
      },
      error: (reason) => (skipping ||= framing === 'length' && reason === 'too_long'),
    };
    let line = createLineFraming(options, sink);

    /** Whatever came before may cost one frame, but not two. Only `length` cannot find its place again. */
    function checkRecovery(): void {
      line.decode(line.encode(probe));
      sawProbe = false;
      line.decode(line.encode(probe));
      assert(sawProbe, 'a good frame was lost');
    }

    return {
      valid: () => line.encode(someBytes(random, 2 + someLength(random, maxFrame))).slice(),
      feed(input) {
        frames = 0;
        if (framing === 'datagram') line.decode(input);
        else inPieces(random, input, (piece) => line.decode(piece));
        const accepted = frames > 0;
        if (framing !== 'length' && random() < 0.05) checkRecovery();
        // A wrong length swallows up to 64 KiB. Waiting that out every time would test little else.
        if (skipping && random() < 0.5) [line, skipping] = [createLineFraming(options, sink), false];
        return accepted;
      },
    };
  };
}

export function messageTarget(framing: MessageFramingName): FuzzTarget {
  return (random) => {
    const limit = pick(random, LIMITS);
    const headerLength = messageHeaderLength(framing);
    let messages = 0;
    const connect = (): MessageDecoder =>
      new MessageDecoder(framing, limit, (message) => {
        assert(message.length <= limit, 'a message is over the limit');
        messages++;
      });
    let decoder = connect();

    return {
      valid() {
        const length = someLength(random, limit);
        const record = someBytes(random, headerLength + length);
        writeMessageHeader(framing, length, record, 0, random() < 0.2);
        if (framing === 'rbp' && random() < 0.3) record[4] |= 0x01;
        return record;
      },
      feed(input) {
        messages = 0;
        let failure: string | undefined;
        inPieces(random, input, (piece) => {
          const [failedBefore, messagesBefore] = [failure, messages];
          failure = decoder.decode(piece);
          if (failedBefore) assert(failure === failedBefore && messages === messagesBefore, 'it went on');
        });
        if (failure) decoder = connect();
        return messages > 0;
      },
    };
  };
}
