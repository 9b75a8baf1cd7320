// What every line framing promises.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createLineFraming } from '../../src/framing/lines.js';
import { retainedBytes } from '../support/memory.js';
import { anyBytes, anySplit, bytesOf, check, hexOf, lineOf, split } from './harness.js';

const SABM = bytesOf('01 3f');

describe.each([
  ['async', {}],
  ['async', { xonxoff: true }],
  ['x25-asy', {}],
  ['sync', {}],
  ['length', {}],
  ['length', { fcs: true }],
  ['datagram', {}],
  ['datagram', { fcs: true }],
] as const)('%s %j', (framing, options) => {
  const isStream = framing !== 'datagram';

  test('carries any frames, however the bytes are split', () => {
    const anyFrames = fc.array(fc.oneof(anyBytes(2, 8), anyBytes(2, 600)), { maxLength: 5 });
    check(
      fc.property(anyFrames, anySplit, (frames, sizes) => {
        const line = lineOf(framing, options);
        const encoded = frames.map(line.encode);
        const pieces = isStream ? split(Buffer.concat(encoded), sizes) : encoded;
        expect(line.decode(...pieces)).toEqual(frames.map(hexOf));
      }),
      50,
    );
  });

  test.each([2, 254, 255, 256, 4103])(
    'takes %i bytes when that is the limit, and not one more',
    (maxFrame) => {
      const line = lineOf(framing, { ...options, maxFrame });
      for (const fill of [0x00, 0x7e, 0xff]) {
        const longest = new Uint8Array(maxFrame).fill(fill);
        const frames = [longest, new Uint8Array(maxFrame + 1).fill(fill), SABM];
        expect(line.decode(...frames.map(line.encode))).toEqual([hexOf(longest), 'too_long', '01 3f']);
      }
    },
  );

  test('a frame without a control field is a runt', () => {
    const line = lineOf(framing, options);
    expect(line.decode(line.encode(bytesOf('01')), line.encode(SABM))).toEqual(['short', '01 3f']);
  });

  test('the sink may encode an answer, and two lines keep their frames apart', () => {
    const other = lineOf(framing, options);
    const answers: Uint8Array[] = [];
    const line = createLineFraming(
      { framing, fcs: false, xonxoff: false, maxFrame: 9, ...options },
      { frame: (bytes) => answers.push(line.encode(bytes).slice()), error: expect.unreachable },
    );
    const frame = other.encode(bytesOf('03 00 7e 7d'));
    const [first, ...rest] = isStream ? split(frame, [3]) : [frame];
    line.decode(first);
    expect(other.decode(other.encode(SABM))).toEqual(['01 3f']);
    for (const piece of rest) line.decode(piece);
    expect(answers).toEqual([frame]);
  });

  test('endless bytes without a flag take no memory', () => {
    const line = lineOf(framing, options);
    const babble = new Uint8Array(1 << 16).fill(0x55);
    line.decode(bytesOf('7e'), babble);
    const before = retainedBytes();
    for (let round = 0; round < 64; round++) line.decode(babble);
    expect(retainedBytes() - before).toBeLessThan(1 << 20);
    expect(line.decode(babble).filter((finding) => finding !== 'too_long')).toEqual([]);
  });
});

test.each(['async', 'x25-asy', 'sync', 'length'] as const)(
  '%s finds the same frames and errors in noise, however it is split',
  (framing) => {
    check(
      fc.property(anyBytes(0, 300), anySplit, fc.boolean(), (noise, sizes, flag) => {
        const fresh = () => lineOf(framing, { maxFrame: 12, fcs: flag, xonxoff: flag });
        expect(fresh().decode(...split(noise, sizes))).toEqual(fresh().decode(noise));
      }),
    );
  },
);

test.each(['async', 'sync', 'datagram'] as const)('%s delivers no frame with one bit wrong', (framing) => {
  const frame = bytesOf('03 10 7e 7d ff f8 11 00');
  const good = lineOf(framing, { fcs: true }).encode(frame);
  for (let bit = 8; bit < 8 * (2 + frame.length); bit++) {
    const line = lineOf(framing, { fcs: true });
    const found = line.decode(good.with(bit >> 3, good[bit >> 3] ^ (1 << (bit & 7))));
    expect(found.length).toBeGreaterThan(0);
    for (const finding of found) expect(['fcs', 'short', 'abort']).toContain(finding);
  }
});
