// HDLC a bit at a time, as the standard words it, with bits as text in the order of sending.
// It shares nothing with src/framing.
import { hexOf } from './harness.js';

export const FLAG = '01111110';

export const bitsOf = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => [...byte.toString(2).padStart(8, '0')].reverse().join('')).join('');

/** The last byte is filled with ones. */
export const pack = (bits: string): Uint8Array =>
  Uint8Array.from(bits.match(/.{1,8}/g) ?? [], (byte) =>
    parseInt([...byte.padEnd(8, '1')].reverse().join(''), 2),
  );

/** The ones' complement of the remainder of (x^16 G(x) + x^k (x^15 + ... + 1)) / (x^16 + x^12 + x^5 + 1). */
export function fcsBits(content: string): string {
  const dividend = [...content, ...'0'.repeat(16)].map((bit, at) => Number(bit) ^ Number(at < 16));
  for (let at = 0; at < content.length; at++) {
    if (dividend[at] === 1) for (const power of [16, 12, 5, 0]) dividend[at + 16 - power] ^= 1;
  }
  return dividend
    .slice(-16)
    .map((bit) => 1 - bit)
    .join('');
}

export const stuff = (bits: string): string => bits.replaceAll('11111', '111110');

/** What stands between a frame's flags. */
export const bodyOf = (frame: Uint8Array): string => stuff(bitsOf(frame) + fcsBits(bitsOf(frame)));

/** The valid frames of a stream, in hex. Two flags may share a zero. */
export function framesIn(stream: string): string[] {
  const flags = [...stream.matchAll(/0(?=1111110)/g)].map(({ index }) => index);
  return flags
    .slice(1)
    .map((end, index) => stream.slice(flags[index] + FLAG.length, end))
    .filter((body) => !/111111|11111$/.test(body))
    .map((body) => body.replaceAll('111110', '11111'))
    .filter((bits) => bits.length >= 32 && bits.length % 8 === 0)
    .filter((bits) => fcsBits(bits.slice(0, -16)) === bits.slice(-16))
    .map((bits) => hexOf(pack(bits.slice(0, -16))));
}
