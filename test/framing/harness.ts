import fc from 'fast-check';
import type { LineFramingOptions } from '../../src/framing/line-framing.js';
import { createLineFraming } from '../../src/framing/lines.js';

export const bytesOf = (hex: string): Uint8Array =>
  Uint8Array.from(Buffer.from(hex.replaceAll(' ', ''), 'hex'));
export const hexOf = (bytes: Uint8Array): string =>
  Buffer.from(bytes)
    .toString('hex')
    .replace(/..(?!$)/g, '$& ');

/** A framing that writes down what it finds: each frame in hex, and each error by name. */
export function lineOf(framing: LineFramingOptions['framing'], options: Partial<LineFramingOptions> = {}) {
  const found: string[] = [];
  const line = createLineFraming(
    { framing, fcs: false, xonxoff: false, maxFrame: 600, ...options },
    { frame: (bytes) => found.push(hexOf(bytes)), error: (reason) => found.push(reason) },
  );
  return {
    encode: (frame: Uint8Array): Uint8Array => line.encode(frame).slice(),
    /** What these pieces add. Each is overwritten afterwards, as a read buffer would be. */
    decode(...pieces: Uint8Array[]): string[] {
      for (const piece of pieces) lend(piece, (bytes) => line.decode(bytes));
      return found.splice(0);
    },
  };
}

export function lend<Result>(piece: Uint8Array, take: (bytes: Uint8Array) => Result): Result {
  const copy = Uint8Array.from(piece);
  const result = take(copy);
  copy.fill(0xee);
  return result;
}

/** Cuts into pieces of these sizes, over and over. */
export function split(bytes: Uint8Array, sizes: number[]): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  for (let at = 0; at < bytes.length;) {
    for (const size of sizes) pieces.push(bytes.subarray(at, (at += size)));
  }
  return pieces;
}

export const anySplit = fc
  .array(fc.oneof(fc.nat(3), fc.nat(1000)), { minLength: 1 })
  .filter((sizes) => sizes.some(Boolean));

const anyByte = fc.oneof(
  fc.nat(255),
  fc.constantFrom(0x7e, 0x7d, 0x5e, 0x5d, 0x11, 0x93, 0xff, 0xf8, 0x1f, 0),
);

export const anyBytes = (minLength: number, maxLength: number): fc.Arbitrary<Uint8Array> =>
  fc.array(anyByte, { minLength, maxLength, size: 'max' }).map((bytes) => Uint8Array.from(bytes));

export function check<Values>(property: fc.IProperty<Values>, numRuns = 100): void {
  fc.assert(property, { seed: 1, numRuns });
}
