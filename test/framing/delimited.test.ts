import { expect, test } from 'vitest';
import { bytesOf, hexOf, lineOf, split } from './harness.js';

test.each([
  ['length', false, '00 02 01 3f'],
  ['length', true, '00 04 01 3f eb df'],
  ['datagram', false, '01 3f'],
  ['datagram', true, '01 3f eb df'],
] as const)('%s with fcs %s sends SABM as %s', (framing, fcs, onLine) => {
  const line = lineOf(framing, { fcs });
  expect(hexOf(line.encode(bytesOf('01 3f')))).toBe(onLine);
  expect(line.decode(bytesOf(onLine))).toEqual(['01 3f']);
});

test('the length is big-endian, and one that does not fit is refused', () => {
  const line = lineOf('length', { fcs: true });
  expect(hexOf(line.encode(new Uint8Array(0x0100)).subarray(0, 2))).toBe('01 02');
  expect(() => line.encode(new Uint8Array(0xfffe))).toThrow('65536 bytes do not fit');
});

test.each([
  ['a wrong FCS', '00 04 01 3f eb de', 'fcs'],
  ['an empty record', '00 00', 'short'],
  ['a frame without its FCS', '00 02 01 3f', 'short'],
  ['the longest record', `ff ff ${'00 '.repeat(0xffff)}`, 'too_long'],
])('length framing keeps its place after %s', (_, bad, error) => {
  const stream = bytesOf(`${bad} 00 04 01 3f eb df`);
  for (const size of [1, stream.length]) {
    expect(lineOf('length', { fcs: true }).decode(...split(stream, [size]))).toEqual([error, '01 3f']);
  }
});

test('each datagram is judged alone', () => {
  const datagrams = ['', '01 3f eb', 'df', '01 3f eb de', '01 3f eb df'].map(bytesOf);
  expect(lineOf('datagram', { fcs: true }).decode(...datagrams)).toEqual([
    'short',
    'short',
    'short',
    'fcs',
    '01 3f',
  ]);
});
