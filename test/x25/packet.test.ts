import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NO_FIELDS } from '../../src/x25/call-fields.js';
import { describePacket } from '../../src/x25/describe.js';
import { channelOf, decodePacket, encodePacket, moduloOf } from '../../src/x25/packet.js';
import { findRoute, matchesPattern } from '../../src/x25/routes.js';
import { CLEAR_CAUSE_LABELS, clearCauseLabel } from '../../src/x25/words.js';
import { bytes, hex } from './support/hex.js';

describe('a packet is described, and encodes to the same bytes', () => {
  test.each([
    [
      '10 01 0b 34 12 34 56 70 06 42 07 07 43 02 02 01 00 00 00',
      'ch 1 CALL called=1234 calling=567 size=128 window=2 data=01000000',
    ],
    [
      '54 00 0b 13 00 70 09 42 0a 07 01 80 00 0f 02 aa',
      'ch 1024 CALL D called=007 calling=0 size=1024/128 fast-select facilities=0180000f02aa',
    ],
    ['10 01 0b 00 05 00 00 42 01 01', 'ch 1 CALL facilities=0000420101'],
    ['10 01 0f 00 00', 'ch 1 ACCEPT'],
    ['10 01 13 0d 43', 'ch 1 CLEAR not obtainable (0d), invalid called address (67)'],
    ['10 01 13 80 00 00 00 68 69', 'ch 1 CLEAR DTE originated (80) data=6869'],
    ['1f ff 17', 'ch 4095 CLEAR CONFIRM'],
    ['d0 02 76 61 62', 'ch 2 DATA P(S)=3 P(R)=3 M Q D 2 bytes'],
    ['20 02 fe c9', 'ch 2 DATA P(S)=127 P(R)=100 M 0 bytes'],
    ['10 01 81', 'ch 1 RR P(R)=4'],
    ['10 01 e5', 'ch 1 RNR P(R)=7'],
    ['20 01 09 10', 'ch 1 REJ P(R)=8'],
    ['10 01 23 1b', 'ch 1 INTERRUPT data=1b'],
    ['10 01 27', 'ch 1 INTERRUPT CONFIRM'],
    ['10 01 1b 05 01', 'ch 1 RESET local procedure error (05), invalid P(S) (1)'],
    ['10 00 fb 07 00', 'ch 0 RESTART network operational (07)'],
    ['10 00 f1 24 18 00 0b', 'ch 0 DIAGNOSTIC unassigned channel (36) 18000b'],
  ])('%s', (text, description) => {
    const wire = bytes(text);
    expect(describePacket(wire)).toBe(description);
    expect(hex(encodePacket(decodePacket(wire), channelOf(wire), moduloOf(wire)))).toBe(text);
  });
});

test('any bytes can be described, in printable text', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 40 }), fc.constantFrom(0x0b, 0x0f, 0x13, 0x23), (noise, type) => {
      expect(describePacket(noise)).toMatch(/^[ -~]+$/);
      expect(describePacket(Uint8Array.of(0x10, 1, type, ...noise))).toMatch(/^[ -~]+$/);
    }),
  );
});

test('every clear cause has one of a few snake_case labels', () => {
  expect(CLEAR_CAUSE_LABELS).toHaveLength(15);
  expect([0, 0x8d, 0x0d, 0x02].map(clearCauseLabel)).toEqual([
    'dte_originated',
    'dte_originated',
    'not_obtainable',
    'unknown_cause',
  ]);
});

describe('routes', () => {
  test('a pattern matches as the regular expression for it does', () => {
    const text = (unit) => fc.string({ unit: fc.constantFrom(...unit), maxLength: 7 });
    fc.assert(
      fc.property(text('01?*'), text('01'), (pattern, address) => {
        const expression = new RegExp(`^${pattern.replaceAll('?', '.').replaceAll('*', '.*')}$`);
        expect(matchesPattern(pattern, address)).toBe(expression.test(address));
      }),
      { numRuns: 3000 },
    );
  });

  test('the first route whose every condition holds is taken', () => {
    const routes = [{ called: '1*', from: 'a' }, { calling: '0?', userData: '01' }, { called: '1*' }];
    const find = (called, calling, userData, link) =>
      routes.indexOf(findRoute(routes, { ...NO_FIELDS, called, calling, userData: bytes(userData) }, link));
    expect(find('1', '07', '01', 'a')).toBe(0);
    expect(find('1', '07', '01 00', 'b')).toBe(1);
    expect(find('1', '07', 'cc', undefined)).toBe(2);
    expect(find('2', '7', '01', 'a')).toBe(-1);
  });
});
