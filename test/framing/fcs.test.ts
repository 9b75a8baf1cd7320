import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fcsOf } from '../../src/framing/fcs.js';
import { anyBytes, bytesOf, check } from './harness.js';
import { bitsOf, fcsBits, pack } from './reference.js';

test.each([
  ['the check value of CRC-16/X-25', '31 32 33 34 35 36 37 38 39', 0x906e],
  ['SABM to address A, in X.25 Appendix I', '03 3f', 0xec5b],
  ['UA from address B, in X.25 Appendix I', '01 73', 0x5783],
  ['SABM to address B, in X.25 Appendix I', '01 3f', 0xdfeb],
  ['UA from address A, in X.25 Appendix I', '03 73', 0x6433],
])('%s', (_, content, fcs) => {
  expect(fcsOf(bytesOf(content))).toBe(fcs);
});

test('agrees with long division at every length', () => {
  check(
    fc.property(anyBytes(0, 100), (bytes) => {
      const [low, high] = pack(fcsBits(bitsOf(bytes)));
      expect(fcsOf(bytes)).toBe(low | (high << 8));
    }),
    300,
  );
});
