import assert from 'node:assert/strict';
import { LAPB_OK, LapbModule, NET_RX_DROP, NET_RX_SUCCESS } from '../../../src/index.js';
import { below, pick } from '../../support/random.js';
import { someBytes } from '../inputs.js';
import type { FuzzTarget } from '../target.js';

const MAX_PAYLOAD = 16;
const UNNUMBERED = [0x3f, 0x7f, 0x53, 0x73, 0x1f, 0x0f, 0x87];

export default ((random) => {
  const mode = below(random, 8);
  let nowMs = 0;
  let timer: { atMs: number; ring(): void } | undefined;
  let reacted = false;
  const module = new LapbModule({
    maxPayload: MAX_PAYLOAD,
    maxQueued: 8,
    clock: {
      now: () => nowMs,
      setTimeout(ring, delayMs) {
        assert(!timer, 'a link holds two timers');
        timer = { atMs: nowMs + delayMs, ring };
      },
      clearTimeout: () => (timer = undefined),
    },
  });
  module.register(0, {
    dataTransmit: () => (reacted = true),
    dataIndication(_, data) {
      assert(data.length <= MAX_PAYLOAD, 'data is over the limit');
      reacted = true;
      return random() < 0.1 ? NET_RX_DROP : NET_RX_SUCCESS;
    },
  });
  module.setParms(0, { mode, t1: 3, t2: 1, n2: 3 });

  function valid(): Uint8Array {
    const address = pick(random, mode & 2 ? [0x07, 0x0f] : [0x01, 0x03]);
    if (random() < 0.3) return Uint8Array.of(address, pick(random, UNNUMBERED));
    const low = pick(random, [0, 0, 2, 4, 1, 5, 9]);
    const high = pick(random, [0, 0, 1, 1, 2, 3, 4]);
    const control = mode & 1 ? [low, high] : [low | (high << 4)];
    return Uint8Array.of(address, ...control, ...someBytes(random, low & 1 ? 0 : below(random, 4)));
  }

  function feed(input: Uint8Array): boolean {
    const chance = random();
    if (chance < 0.1) module.connectRequest(0);
    else if (chance < 0.11) module.disconnectRequest(0);
    else if (chance < 0.4) module.dataRequest(0, Uint8Array.of(1));
    nowMs += below(random, 50);
    if (timer && timer.atMs <= nowMs) {
      const { ring } = timer;
      timer = undefined;
      ring();
    }
    reacted = false;
    assert.equal(module.dataReceived(0, input), LAPB_OK);
    return reacted;
  }

  return { valid, feed };
}) satisfies FuzzTarget;
