// Where inputs come from: noise, valid input, and valid input that has been damaged.
import { type Random, below, pick, randomBytes } from '../support/random.js';

/** Limits of fields, and the bytes that framings reserve. */
const TELLING_BYTES = [0x00, 0x01, 0x03, 0x11, 0x13, 0x7d, 0x7e, 0x7f, 0x80, 0xf0, 0xfa, 0xfe, 0xff];

/** Mostly short, now and then up to `most`. */
export function someLength(random: Random, most: number): number {
  return below(random, 1 + (random() < 0.98 ? Math.min(most, 24) : most));
}

export function someBytes(random: Random, length: number): Uint8Array {
  if (random() < 0.5) return randomBytes(random, length);
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length; at++) bytes[at] = pick(random, TELLING_BYTES);
  return bytes;
}

function splice(bytes: Uint8Array, at: number, removed: number, inserted: Uint8Array): Uint8Array {
  return Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
}

const NOTHING = new Uint8Array(0);
const MUTATIONS: ((bytes: Uint8Array, at: number, random: Random) => Uint8Array)[] = [
  (bytes, at, random) => splice(bytes, at, 1, Uint8Array.of(bytes[at] ^ (1 << below(random, 8)))),
  (bytes, at, random) => splice(bytes, at, 1, Uint8Array.of(bytes[at] + pick(random, [-1, 1]))),
  (bytes, at, random) => splice(bytes, at, 1, someBytes(random, 1)),
  (bytes, at, random) => splice(bytes, at, 0, someBytes(random, 1 + below(random, 4))),
  (bytes, at, random) => splice(bytes, at, 1 + below(random, 4), NOTHING),
  (bytes, at, random) => splice(bytes, at, 0, bytes.subarray(below(random, bytes.length))),
  (bytes, at, random) => splice(bytes, at, 0, Buffer.alloc(someLength(random, 600), bytes[at] ?? 0)),
  (bytes, at) => bytes.subarray(0, at),
  (bytes, at) => bytes.subarray(at),
];

export function nextInput(random: Random, valid: () => Uint8Array): Uint8Array {
  const kind = random();
  if (kind < 0.2) return someBytes(random, someLength(random, 1000));
  let bytes = valid();
  if (kind < 0.45) return bytes;
  do bytes = pick(random, MUTATIONS)(bytes, below(random, bytes.length), random);
  while (random() < 0.4);
  return bytes;
}

/** Hands over the bytes in pieces, as a stream would. */
export function inPieces(random: Random, bytes: Uint8Array, take: (piece: Uint8Array) => void): void {
  let at = 0;
  while (random() < 0.4) take(bytes.subarray(at, (at += below(random, bytes.length - at + 1))));
  take(bytes.subarray(at));
}
