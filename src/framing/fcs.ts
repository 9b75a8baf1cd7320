// The 16-bit frame check sequence of ISO 3309 (CRC-16/X-25). It goes on the line low byte first.

export const FCS_BYTES = 2;

/** x^16 + x^12 + x^5 + 1, least significant bit first. */
const POLYNOMIAL = 0x8408;

const TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let register = byte;
  for (let bit = 0; bit < 8; bit++) register = register & 1 ? (register >>> 1) ^ POLYNOMIAL : register >>> 1;
  return register;
});

export function fcsOf(bytes: Uint8Array): number {
  let register = 0xffff;
  for (let at = 0; at < bytes.length; at++) {
    register = (register >>> 8) ^ TABLE[(register ^ bytes[at]!) & 0xff]!;
  }
  return register ^ 0xffff;
}
