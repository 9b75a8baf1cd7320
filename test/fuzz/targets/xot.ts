// An XOT call that goes on over XOT. Input arrives on either connection, in pieces, and time passes.
import assert from 'node:assert/strict';
import { MAX_PACKET_BYTES } from '../../../src/x25/limits.js';
import type { Signal } from '../../../src/x25/signals.js';
import { encodeXotRecord } from '../../../src/x25/xot-records.js';
import { XotSession } from '../../../src/x25/xot-session.js';
import { type Random, below, pick } from '../../support/random.js';
import { inPieces } from '../inputs.js';
import { RoughPeer } from '../packets.js';
import type { FuzzTarget } from '../target.js';

function connect(random: Random) {
  const profile = {
    role: 'xot',
    modulo: pick(random, [8, 128] as const),
    maxPacketBytes: MAX_PACKET_BYTES,
  } as const;
  return [0, 1].map(() => {
    const signals: Signal[] = [];
    const session = new XotSession((signal) => signals.push(signal), 0);
    return { signals, session, peer: new RoughPeer(random, profile, [1]) };
  });
}

const target: FuzzTarget = (random) => {
  let [ends, side, nowMs, called] = [connect(random), 0, 0, false];

  function exchange(): void {
    for (const [index, { signals, session, peer }] of ends.entries()) {
      if (session.deadlineMs <= nowMs) session.expire(nowMs);
      for (let record; (record = session.pull(nowMs));) {
        assert.equal(Buffer.from(record.subarray(0, 4)).readUInt32BE(), record.length - 4);
        peer.hear(record.subarray(4));
      }
      peer.answer((packet) => session.receive(encodeXotRecord(packet), nowMs));
      for (const signal of signals.splice(0)) {
        called ||= signal.type === 'call';
        ends[1 - index].session.signal(signal, nowMs);
      }
    }
  }

  return {
    valid: () => encodeXotRecord(ends[side].peer.next()),
    feed(input) {
      const { session, signals } = ends[side];
      const receive = (bytes: Uint8Array) =>
        inPieces(random, bytes, (piece) => session.receive(piece, nowMs));
      // Most damage to a header ends the connection, so most of the time it is mended to reach the circuit.
      if (random() < 0.2) receive(input);
      else if (input.length >= 7) receive(encodeXotRecord(input.subarray(4)));
      const accepted = signals.length > 0;
      if (random() < 0.01) nowMs += below(random, 200_000);
      exchange();
      exchange();
      if (ends.some((end) => end.session.finished)) [ends, nowMs, called] = [connect(random), 0, false];
      side = called ? below(random, 2) : 0;
      return accepted;
    },
  };
};

export default target;
