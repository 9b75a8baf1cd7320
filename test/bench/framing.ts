// CPU time to encode and decode one frame in each line framing.
import { createLineFraming } from '../../src/framing/lines.js';
import { randomBytes, seeded } from '../support/random.js';

/** A 131-byte message with its address and control field. */
const size = 133;
const random = seeded(1);
// Enough different frames that the processor cannot learn where their escapes are.
const frames = Array.from({ length: 4096 }, () => randomBytes(random, size));
const ROUNDS = 15;
const PASSES = 10;

/** The median of the rounds. */
function microsecondsEach(inputs: Uint8Array[], work: (input: Uint8Array) => unknown): number {
  const times = Array.from({ length: ROUNDS }, () => {
    const before = process.cpuUsage();
    for (let pass = 0; pass < PASSES; pass++) for (const input of inputs) work(input);
    const { user, system } = process.cpuUsage(before);
    return (user + system) / (PASSES * inputs.length);
  });
  return Number(times.sort((a, b) => a - b)[ROUNDS >> 1].toFixed(2));
}

const table: Record<string, object> = {};
for (const framing of ['async', 'x25-asy', 'sync', 'length', 'datagram'] as const) {
  let received = 0;
  const line = createLineFraming(
    { framing, fcs: false, xonxoff: false, maxFrame: size },
    { frame: () => received++, error() {} },
  );
  const encoded = frames.map((frame) => line.encode(frame).slice());
  table[framing] = {
    'encode, µs': microsecondsEach(frames, (frame) => line.encode(frame)),
    'decode, µs': microsecondsEach(encoded, (bytes) => line.decode(bytes)),
  };
  if (received !== ROUNDS * PASSES * frames.length) throw new Error(`${framing} lost frames`);
}
console.table(table);
