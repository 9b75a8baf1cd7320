// The 16-bit frame check sequence of ISO 3309 (CRC-16/X-25). It goes on the line low byte first.

export const FCS_BYTES = 2;

/** x^16 + x^12 + x^5 + 1, least significant bit first. */
const POLYNOMIAL = 0x8408;

/** What each value of a byte leaves in the register when `bytesAfter` zero bytes have followed it. */
function tableOf(bytesAfter: number): Uint16Array {
  return Uint16Array.from({ length: 256 }, (_, byte) => {
    let register = byte;
    for (let bit = 0; bit < 8 * (1 + bytesAfter); bit++) {
      register = register & 1 ? (register >>> 1) ^ POLYNOMIAL : register >>> 1;
    }
    return register;
  });
}

const FIRST = tableOf(3);
const SECOND = tableOf(2);
const THIRD = tableOf(1);
const LAST = tableOf(0);

export function fcsOf(bytes: Uint8Array): number {
  const { length } = bytes;
  let register = 0xffff;
  let at = 0;
  // Four bytes a step, because their look-ups need not wait for each other.
  for (; at + 4 <= length; at += 4) {
    register =
      FIRST[(register & 0xff) ^ bytes[at]!]! ^
      SECOND[(register >>> 8) ^ bytes[at + 1]!]! ^
      THIRD[bytes[at + 2]!]! ^
      LAST[bytes[at + 3]!]!;
  }
  for (; at < length; at++) register = (register >>> 8) ^ LAST[(register & 0xff) ^ bytes[at]!]!;
  return register ^ 0xffff;
}
