import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FRAME_TYPES, decodeFrame, encodeFrame, isMirrored, oppositeOf } from '../../src/lapb/frame.js';
import { Defect, describeRejection, encodeRejection, saysTooLong } from '../../src/lapb/frmr.js';
import { decodeWanted, encodeWanted } from '../../src/lapb/transfer/srej-list.js';
import { bytesOf, hexOf } from './tester.js';

const check = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 1000 });
const peerOf = (format) => ({ ...format, role: oppositeOf(format.role) });

const formats = fc.record({
  role: fc.constantFrom('dte', 'dce'),
  modulo: fc.constantFrom(8, 128),
  multilink: fc.boolean(),
});

const sendings = fc
  .tuple(
    formats,
    fc.constantFrom(...FRAME_TYPES),
    fc.boolean(),
    fc.boolean(),
    fc.nat(),
    fc.nat(),
    fc.uint8Array(),
  )
  .map(([format, type, command, pf, ns, nr, info]) => {
    const isNumbered = FRAME_TYPES.indexOf(type) <= FRAME_TYPES.indexOf('srej');
    const numbers = { ns: type === 'i' ? ns % format.modulo : 0, nr: isNumbered ? nr % format.modulo : 0 };
    return { format, frame: { type, command, pf, ...numbers, info } };
  });

describe('the frame codec', () => {
  test('the peer reads what we wrote', () =>
    check(sendings, ({ format, frame }) => {
      expect(decodeFrame(encodeFrame(frame, format), peerOf(format))).toEqual(frame);
    }));

  test('our own frame comes back with its direction turned', () =>
    check(sendings, ({ format, frame }) => {
      const echo = decodeFrame(encodeFrame(frame, format), format);
      expect(echo).toEqual({ ...frame, command: !frame.command });
      expect(isMirrored(echo) !== isMirrored(frame)).toBe(!['rr', 'rnr', 'rej'].includes(frame.type));
    }));

  test('single-link and multilink stations do not hear each other', () =>
    check(sendings, ({ format, frame }) => {
      const other = { ...peerOf(format), multilink: !format.multilink };
      expect(decodeFrame(encodeFrame(frame, format), other)).toBe('address');
    }));

  test('any bytes are either refused, undefined, or written back the same', () =>
    check(formats, fc.constantFrom(1, 3, 7, 15), fc.uint8Array({ maxLength: 4 }), (format, address, rest) => {
      const bytes = Uint8Array.of(address, ...rest);
      const frame = decodeFrame(bytes, format);
      if (frame === 'short') expect(bytes.length).toBeLessThan(format.modulo === 8 ? 2 : 3);
      else if (frame === 'address') expect(address > 3).not.toBe(format.multilink);
      else if (frame.type !== 'undefined') expect(encodeFrame(frame, peerOf(format))).toEqual(bytes);
    }));

  test('in modulo 128 an S frame with a high bit set is undefined', () => {
    expect(decodeFrame(bytesOf('01 11 00'), { role: 'dce', modulo: 128, multilink: false }).type).toBe(
      'undefined',
    );
  });
});

describe('the list of a selective reject', () => {
  test('has single frames and spans, which may wrap', () => {
    expect(hexOf(encodeWanted([6, 9, 10, 11, 12, 13]))).toBe('0c 13 1b');
    expect(hexOf(encodeWanted([126, 127, 0, 1]))).toBe('fd 03');
  });

  test('reads back any gaps of a window', () =>
    check(fc.nat(127), fc.array(fc.boolean(), { maxLength: 127, size: 'max' }), (first, gaps) => {
      const wanted = gaps.flatMap((isGap, ahead) => (isGap ? [(first + ahead) % 128] : []));
      expect(decodeWanted(encodeWanted(wanted))).toEqual(wanted);
    }));

  test('stays short whatever a peer sends', () =>
    check(fc.uint8Array({ maxLength: 1000, size: 'max' }), (info) => decodeWanted(info).length < 256));

  test('half a span is one frame', () => {
    expect(decodeWanted(bytesOf('13'))).toEqual([9]);
    expect(decodeWanted(bytesOf('13 0c'))).toEqual([9, 6]);
  });
});

describe('the information of an FRMR', () => {
  test('names the frame, both state variables and the reason', () => {
    const rejection = { bytes: bytesOf('03 a1'), wasResponse: true, defect: Defect.sequence, vs: 0, vr: 1 };
    expect(hexOf(encodeRejection(rejection, 8))).toBe('a1 30 08');
  });

  test('is put in words, even when it is missing', () => {
    expect(describeRejection(bytesOf('00 00 03'))).toBe('undefined control field, wrong length');
    expect(describeRejection(bytesOf(''))).toBe('no reason given');
    expect(saysTooLong(bytesOf(''))).toBe(false);
  });
});
