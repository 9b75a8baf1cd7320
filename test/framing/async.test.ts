import { describe, expect, test } from 'vitest';
import { bytesOf, hexOf, lineOf, split } from './harness.js';

const SABM = '7e 01 3f eb df 7e';
const EVERY_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => byte);

describe('async', () => {
  test.each([
    ['03 3f', '7e 03 3f 5b ec 7e'],
    ['01 73', '7e 01 73 83 57 7e'],
    ['01 3f', SABM],
    ['03 73', '7e 03 73 33 64 7e'],
    ['01 00 10 00 fb 00 00', '7e 01 00 10 00 fb 00 00 77 02 7e'],
    ['01 00 7e 7d 11 13', '7e 01 00 7d 5e 7d 5d 11 13 57 d6 7e'],
  ])('%s is %s on the line', (frame, onLine) => {
    const line = lineOf('async');
    expect(hexOf(line.encode(bytesOf(frame)))).toBe(onLine);
    expect(line.decode(...split(bytesOf(onLine), [1]))).toEqual([frame]);
  });

  test.each([
    ['one flag may end a frame and begin the next', `${SABM} 01 73 83 57 7e`, ['01 3f', '01 73']],
    ['idle flags are no error', `7e 7e 7e ${SABM} 7e 7e`, ['01 3f']],
    ['any byte may be escaped', '7e 7d 21 7d 1f 7d cb 7d ff 7e', ['01 3f']],
    ['the FCS vouches for a frame whose first flag was missed', '01 3f eb df 7e', ['01 3f']],
    ['a wrong FCS', `7e 01 3f eb de ${SABM}`, ['fcs', '01 3f']],
    ['an FCS sent high byte first', '7e 01 3f df eb 7e', ['fcs']],
    ['runts', `7e 01 7e 01 3f 7e 01 3f eb ${SABM}`, ['short', 'short', 'short', '01 3f']],
    ['an abort, whose flag begins the next frame', `7e 01 3f eb df 7d ${SABM}`, ['abort', '01 3f']],
    ['an abort alone', `7e 7d ${SABM}`, ['abort', '01 3f']],
    ['a banner ahead of the first frame', `48 65 6c 6c 6f 0d 0a ${SABM}`, ['fcs', '01 3f']],
    ['endless bytes count once', `7e ${'55 '.repeat(5000)} 7d ${SABM}`, ['too_long', '01 3f']],
    ['endless escapes count once', `7e ${'7d '.repeat(5000)} ${SABM}`, ['too_long', '01 3f']],
    ['XON is data when flow control is off', '7e 01 3f 11 eb df 7e', ['fcs']],
  ])('%s', (_, onLine, found) => {
    expect(lineOf('async').decode(bytesOf(onLine))).toEqual(found);
  });

  test('an escaped escape stands for 5d', () => {
    const line = lineOf('async');
    const onLine = hexOf(line.encode(bytesOf('01 00 5d'))).replace('5d', '7d 7d');
    expect(line.decode(bytesOf(onLine))).toEqual(['01 00 5d']);
  });
});

describe('async with xonxoff', () => {
  test('XON and XOFF are escaped with either top bit', () => {
    const onLine = lineOf('async', { xonxoff: true }).encode(bytesOf('01 00 11 13 91 93 12'));
    expect(hexOf(onLine)).toMatch(/^7e 01 00 7d 31 7d 33 7d b1 7d b3 12 /);
  });

  test('no frame puts them on the line, nor a flag within, even in its FCS', () => {
    const line = lineOf('async', { xonxoff: true });
    const frames = [1, 3].flatMap((address) =>
      Array.from(EVERY_BYTE, (byte) => Uint8Array.of(address, byte)),
    );
    for (const frame of frames) expect(hexOf(line.encode(frame).slice(1, -1))).not.toMatch(/[19][13]|7e/);
  });

  test('those that a port inserts are dropped, even within an escape', () => {
    const line = lineOf('async', { xonxoff: true });
    const interrupted = [...line.encode(EVERY_BYTE)].flatMap((byte, at) => [
      byte,
      [0x11, 0x13, 0x91, 0x93][at % 4],
    ]);
    expect(line.decode(Uint8Array.from(interrupted))).toEqual([hexOf(EVERY_BYTE)]);
  });

  test('a receiver without it understands a sender with it', () => {
    const onLine = lineOf('async', { xonxoff: true }).encode(EVERY_BYTE);
    expect(lineOf('async').decode(onLine)).toEqual([hexOf(EVERY_BYTE)]);
  });
});

describe('x25-asy', () => {
  test.each([
    ['01 3f', '7e 01 3f 7e'],
    ['01 00 7e 7d 11 13', '7e 01 00 7d 5e 7d 5d 11 13 7e'],
  ])('%s is %s on the line, whatever the options', (frame, onLine) => {
    const line = lineOf('x25-asy', { fcs: true, xonxoff: true });
    expect(hexOf(line.encode(bytesOf(frame)))).toBe(onLine);
    expect(line.decode(...split(bytesOf(onLine), [1]))).toEqual([frame]);
  });

  test('the tail of a frame that began before the line opened is not a frame', () => {
    expect(lineOf('x25-asy').decode(bytesOf('01 53 7e 01 3f 7e'))).toEqual(['short', '01 3f']);
  });

  test('an abort', () => {
    expect(lineOf('x25-asy').decode(bytesOf('7e 01 53 7d 7e 01 3f 7e'))).toEqual(['abort', '01 3f']);
  });
});
