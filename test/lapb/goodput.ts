// Goodput in virtual time, as a share of what a line carries when it never idles and repeats only what it lost.
import { pairWithClients } from '../simulator/client.js';
import { OVERHEAD_BYTES } from '../simulator/wire.js';

const SECONDS = 30;

export const LINES = {
  '9k6 clean': { bitRate: 9600, delayMs: 10, bitErrorRate: 0, modulo: 8, size: 131 },
  '64k clean': { bitRate: 64_000, delayMs: 10, bitErrorRate: 0, modulo: 8, size: 131 },
  '64k noisy': { bitRate: 64_000, delayMs: 10, bitErrorRate: 1e-5, modulo: 8, size: 131 },
  '64k very noisy': { bitRate: 64_000, delayMs: 10, bitErrorRate: 1e-4, modulo: 8, size: 131 },
  'E1 clean': { bitRate: 2_048_000, delayMs: 5, bitErrorRate: 0, modulo: 128, size: 1027 },
  'satellite noisy': {
    bitRate: 256_000,
    delayMs: 270,
    bitErrorRate: 1e-5,
    modulo: 128,
    size: 259,
    srej: true,
  },
};

/** A link that is up on the named line, with the largest window. */
export function pairOn(name: keyof typeof LINES, { seed = 1, a = {}, b = {} } = {}) {
  const { bitRate, delayMs, bitErrorRate, modulo, size, srej = false } = LINES[name];
  const byteMs = 8000 / bitRate;
  const both = { modulo, window: modulo - 1, srej, byteMs };
  const world = pairWithClients({ seed, a, b, both, line: { byteMs, delayMs, bitErrorRate } });
  for (const client of world.clients) client.size = size;
  world.pair.start();
  world.pair.runUntil(() => world.pair.isUp);
  return world;
}

export function goodputPercent(
  name: keyof typeof LINES,
  world: ReturnType<typeof pairOn>,
  bothWays: boolean,
) {
  const { bitRate, bitErrorRate, modulo, size } = LINES[name];
  const senders = world.clients.slice(0, bothWays ? 2 : 1);
  for (const client of senders) client.waiting = Infinity;
  world.pair.run(1000 * SECONDS);
  const bits = 8 * (size + (modulo === 8 ? 2 : 3) + OVERHEAD_BYTES);
  const limit = SECONDS * (bitRate / bits) * (1 - bitErrorRate) ** bits;
  return (100 * (world.clientA.delivered + world.clientB.delivered)) / senders.length / limit;
}

/** Like Linux, `b` is not paced, and acknowledges only on a poll, on an I frame of its own, or after a second. */
export function lazyPairOn(name: keyof typeof LINES) {
  const world = pairOn(name, { b: { earlyPolls: false, byteMs: 0, t1Ms: 2000 } });
  const { pair, b } = world;
  const extended = b.link.format.modulo === 128;
  const send = b.output.send.bind(b.output);
  let withheld: Uint8Array | undefined;
  let timer = 0;
  b.output.send = (bytes, nowMs, connection) => {
    const isPlainRr = extended ? bytes[1] === 0x01 && (bytes[2] & 1) === 0 : (bytes[1] & 0x1f) === 0x01;
    if (!isPlainRr) {
      withheld = undefined;
      timer++;
      return send(bytes, nowMs, connection);
    }
    const started = timer;
    if (!withheld) pair.at(nowMs + 1000, () => timer === started && release());
    withheld = bytes;
  };
  function release() {
    send(withheld!, pair.nowMs, b.connection);
    withheld = undefined;
  }
  return world;
}
