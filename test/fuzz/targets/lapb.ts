// A link with random settings, whose peer sends anything while time passes and its user comes and goes.
import assert from 'node:assert/strict';
import { FRAME_TYPES, decodeFrame, encodeFrame, isMirrored, oppositeOf } from '../../../src/lapb/frame.js';
import { Link } from '../../../src/lapb/link.js';
import { DEFAULT_SETTINGS, type LinkSettings } from '../../../src/lapb/settings.js';
import { type Random, below, pick } from '../../support/random.js';
import { someBytes } from '../inputs.js';
import type { FuzzTarget } from '../target.js';

const MAX_PAYLOAD = 16;
/** A window, a probe, the outbox and the answers owed. */
const MOST_FRAMES_AT_ONCE = 200;
const NUMBERED = ['i', 'i', 'i', 'rr', 'rr', 'rnr', 'rej', 'srej'] as const;
const REQUESTS = [
  'resume',
  'resume',
  'start',
  'start',
  'start',
  'stop',
  'abandon',
  'connect',
  'reset',
] as const;

function someSettings(random: Random): LinkSettings {
  return {
    ...DEFAULT_SETTINGS,
    role: pick(random, ['dte', 'dce', 'auto'] as const),
    modulo: pick(random, [8, 128, 'auto'] as const),
    multilink: random() < 0.2,
    window: pick(random, [1, 3, 7, 127]),
    t2Ms: pick(random, [0, 500]),
    n2: 1 + below(random, 5),
    maxPayload: MAX_PAYLOAD,
    srej: random() < 0.5,
    start: pick(random, ['sabm', 'disc', 'wait'] as const),
    byteMs: pick(random, [0, 1]),
  };
}

const target: FuzzTarget = (random) => {
  const settings = someSettings(random);
  let nowMs = 0;
  let held = 0;
  let accepted = false;
  const link = new Link(
    settings,
    {
      next: () => (random() < 0.7 ? (held++, Uint8Array.of(1)) : undefined),
      deliver(data) {
        assert(data.length > 0 && data.length <= MAX_PAYLOAD, 'a message of a wrong length went up');
        return random() < 0.95 || pick(random, [false, 'dropped'] as const);
      },
      changed: ({ discarded }) => (held -= discarded),
    },
    { acknowledged: () => held--, frameReceived: () => (accepted = true) },
  );
  link.start(nowMs);
  const peersFormat = () => ({ ...link.format, role: oppositeOf(link.format.role) });

  function drain(): void {
    for (let count = 0, bytes; (bytes = link.pull(nowMs)); count++) {
      assert(count < MOST_FRAMES_AT_ONCE, 'the link does not stop sending');
      const frame = decodeFrame(bytes, peersFormat());
      assert(
        typeof frame !== 'string' && frame.type !== 'undefined' && !isMirrored(frame),
        'it sent a bad frame',
      );
    }
  }

  return {
    valid() {
      const { va, vr, unacknowledged, modulo } = link.status(nowMs);
      const type = pick(random, link.state === 'connected' && random() < 0.95 ? NUMBERED : FRAME_TYPES);
      const isNumbered = NUMBERED.includes(type);
      const frame = {
        type,
        command: ['i', 'sabm', 'sabme', 'disc'].includes(type) || (type[0] === 'r' && random() < 0.3),
        pf: random() < 0.4,
        ns: type === 'i' ? (vr + pick(random, [0, 0, 1, below(random, modulo)])) % modulo : 0,
        nr: isNumbered ? (va + below(random, unacknowledged + 1)) % modulo : 0,
        info: someBytes(random, ['i', 'srej', 'frmr'].includes(type) ? below(random, 6) : 0),
      };
      return encodeFrame(frame, peersFormat());
    },

    feed(input) {
      accepted = false;
      link.heardBytes(nowMs);
      link.receive(input, nowMs);
      if (random() < 0.1) link[pick(random, REQUESTS)](nowMs);
      nowMs += settings.t1Ms * random() ** 8 * 2;
      // The line is not always free.
      if (random() < 0.8) drain();
      for (let turns = 0; link.deadlineMs <= nowMs; turns++) {
        assert(turns < 3, 'the deadline does not move');
        link.advance(nowMs);
      }
      assert(!Number.isNaN(link.deadlineMs), 'the deadline is not a number');
      assert(link.unacknowledged === held && held <= settings.window, 'a message is not accounted for');
      return accepted;
    },
  };
};

export default target;
