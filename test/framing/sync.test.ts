import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { anyBytes, anySplit, bytesOf, check, hexOf, lineOf, split } from './harness.js';
import { FLAG, bitsOf, bodyOf, fcsBits, framesIn, pack, stuff } from './reference.js';

/** The frames of X.25 Appendix I: address, control and FCS in the order of sending. (0) is an inserted zero. */
const VECTORS = [
  ['03 3f', '11000000 11111(0)100 11011010 00110111'],
  ['01 73', '10000000 11001110 11000001 11101010'],
  ['01 3f', '10000000 11111(0)100 11010111 11(0)111011'],
  ['03 73', '11000000 11001110 11001100 00100110'],
].map(([frame, bits]) => [frame, bits.replace(/[ ()]/g, '')]);
const SABM = VECTORS[0][1];
const SEVENTEEN_BITS = `${bitsOf(bytesOf('01 3f'))}0`;
const anyFrame = anyBytes(2, 40);

test.each(VECTORS)('%s is sent as %s between flags', (frame, body) => {
  expect(bodyOf(bytesOf(frame))).toBe(body);
  expect(bitsOf(lineOf('sync').encode(bytesOf(frame)))).toMatch(new RegExp(`^${FLAG}${body}${FLAG}1*$`));
});

test('any frame is sent as the reference sends it, and what fills its last byte is idle time', () => {
  check(
    fc.property(anyFrame, (frame) => {
      const sent = bitsOf(lineOf('sync').encode(frame));
      expect(sent).toMatch(new RegExp(`^${FLAG}${bodyOf(frame)}${FLAG}(1{7,14})?$`));
    }),
    500,
  );
});

describe.each([0, 1, 2, 3, 4, 5, 6, 7])('at bit offset %i', (offset) => {
  const streamOf = (bits: string): Uint8Array => pack('1'.repeat(offset) + bits);

  test.each(VECTORS)('%s is received', (frame, body) => {
    expect(lineOf('sync').decode(...split(streamOf(FLAG + body + FLAG), [1]))).toEqual([frame]);
  });

  test.each([
    ['a wrong FCS', SABM.replace('1100', '1010'), 'fcs'],
    ['a frame that is not whole bytes', stuff(SEVENTEEN_BITS + fcsBits(SEVENTEEN_BITS)), 'fcs'],
    ['one byte', '10000000', 'short'],
    ['31 bits', '0'.repeat(31), 'short'],
    ['seven ones', `${SABM.slice(0, 20)}01111111`, 'abort'],
    ['a whole frame that is aborted', `${SABM}0${'1'.repeat(15)}`, 'abort'],
    ['endless zeros', '0'.repeat(20_000), 'too_long'],
  ])('%s costs only itself', (_, bad, error) => {
    expect(lineOf('sync').decode(streamOf(FLAG + bad + FLAG + SABM + FLAG))).toEqual([error, '03 3f']);
  });

  test('any frames are received, with any fill between them and however the bytes are split', () => {
    const anyGap = fc.oneof(
      fc.constantFrom(FLAG, FLAG + FLAG, FLAG + FLAG.slice(1)),
      fc.nat(40).map((ones) => FLAG + '1'.repeat(ones) + FLAG),
    );
    check(
      fc.property(fc.array(fc.tuple(anyFrame, anyGap), { maxLength: 5 }), anySplit, (frames, sizes) => {
        const stream = streamOf(FLAG + frames.map(([frame, gap]) => bodyOf(frame) + gap).join(''));
        expect(lineOf('sync').decode(...split(stream, sizes))).toEqual(frames.map(([frame]) => hexOf(frame)));
      }),
      50,
    );
  });

  test('in a damaged stream it finds the frames that the reference finds', () => {
    const anyPart = fc.oneof(
      anyFrame.map((frame) => FLAG + bodyOf(frame)),
      fc.constantFrom(FLAG, FLAG.slice(1), '0', '1', '11111', '1111111'),
    );
    check(
      fc.property(fc.array(anyPart, { maxLength: 16, size: 'max' }), (parts) => {
        const stream = streamOf(parts.join(''));
        const frames = lineOf('sync')
          .decode(stream)
          .filter((finding) => finding.includes(' '));
        expect(frames).toEqual(framesIn(bitsOf(stream)));
      }),
    );
  });
});
