import { describe, expect, test } from 'vitest';
import { BenchTop, CALL, connected, ready } from './support/bench-top.js';
import { run } from './support/hex.js';

describe('set-up and clearing', () => {
  test('a call goes through, a three-byte accept is taken, and a clear frees both channels', () => {
    const { a, b } = ready();
    expect(a.say(`10 05 ${CALL} 01 00 00 00`)).toEqual([]);
    expect(b.heard()).toEqual([`10 01 ${CALL} 01 00 00 00`]);
    b.say('10 01 0f');
    expect(a.heard()).toEqual(['10 05 0f 00 00']);
    expect(a.layer.circuits()).toMatchObject([{ channel: 5, state: 'open', called: '1234', calling: '56' }]);
    expect(b.say('10 01 13 00')).toEqual(['10 01 17']);
    expect(a.heard()).toEqual(['10 05 13 00 00']);
    expect(a.say('10 05 17')).toEqual([]);
    expect([a.layer.channelsInUse, b.layer.channelsInUse]).toEqual([0, 0]);
  });

  test('the caller clears while the onward call is pending: confirmed, freed, and no late accept', () => {
    const { a, b } = ready();
    a.say(`10 05 ${CALL}`);
    b.heard();
    expect(a.say('10 05 13 00 00')).toEqual(['10 05 17']);
    expect(a.layer.channelsInUse).toBe(0);
    expect(b.say('10 01 0f')).toEqual(['10 01 13 00 00']);
    expect(a.heard()).toEqual([]);
  });

  test('crossing clears complete each other', () => {
    const { a, b } = connected();
    a.say('10 05 13 00 00');
    expect(b.say('10 01 13 00 00')).toEqual(['10 01 13 00 00']);
    expect(b.layer.channelsInUse).toBe(0);
  });

  test('a channel can be called on straight after its clear', () => {
    const { a, b } = connected();
    expect(a.say('10 05 13 00 00', `10 05 ${CALL}`)).toEqual(['10 05 17']);
    expect(b.heard()).toEqual(['10 01 13 00 00', `10 02 ${CALL}`]);
  });

  test('toward a DCE a network cause gets bit 8', () => {
    const { a, b } = connected({ role: 'dte' });
    b.say('10 01 13 0d 43');
    expect(a.heard()).toEqual(['10 05 13 8d 43']);
  });

  test('a link that is not ready clears as out of order', () => {
    const { a } = new BenchTop();
    a.start();
    expect(a.say(`10 05 ${CALL}`)).toEqual(['10 05 13 09 a2']);
  });

  test.each([
    ['dce', 180, '10 01 13 13 31'],
    ['dte', 200, '14 00 13 93 31'],
  ])('a %s gives a call %i s', (role, seconds, clear) => {
    const top = ready({}, { role });
    top.a.say(`10 05 ${CALL}`);
    top.wait(seconds - 1);
    expect(top.b.heard()).toHaveLength(1);
    top.wait(1);
    expect(top.b.heard()).toEqual([clear]);
    expect(top.a.heard()).toEqual(['10 05 13 11 31']);
  });

  test('an unconfirmed clear is repeated once, and then the channel is free', () => {
    const top = connected();
    top.a.say('10 05 13 00 00');
    top.b.heard();
    top.wait(60);
    expect(top.b.heard()).toEqual(['10 01 13 00 32']);
    top.wait(60);
    expect([top.b.heard(), top.b.layer.channelsInUse, top.b.layer.deadlineMs]).toEqual([[], 0, Infinity]);
  });
});

describe('channels', () => {
  const range = (first, last) => ({ first, last });
  const channels = { incoming: range(1, 1), twoWay: range(2, 3), outgoing: range(4, 4) };

  test.each([
    ['dce', ['01', '02', '03']],
    ['dte', ['04', '03', '02']],
  ])('a %s takes %j, and then has none', (role, order) => {
    const { a, b } = ready({}, { role, channels });
    expect(a.say(...[1, 2, 3, 4].map((channel) => `10 0${channel} ${CALL}`))).toEqual(['10 04 13 01 47']);
    expect(b.heard()).toEqual(order.map((channel) => `10 ${channel} ${CALL}`));
  });

  test('a call against the direction of a one-way channel is cleared', () => {
    expect(ready({ channels }).a.say(`10 01 ${CALL}`)).toEqual(['10 01 13 13 22']);
    expect(ready({ channels, role: 'dte' }).a.say(`10 04 ${CALL}`)).toEqual(['10 04 13 93 22']);
  });

  test("in a collision a DCE gives up its call, and the DTE's goes on", () => {
    const { a, b } = ready();
    a.say(`10 05 ${CALL}`);
    b.heard();
    expect(b.say('10 01 0b 02 99 00')).toEqual([]);
    expect(a.heard()).toEqual(['10 05 13 01 48', '10 01 0b 02 99 00']);
  });

  test('in a collision a DTE ignores the incoming call', () => {
    const { a, b } = ready({}, { role: 'dte' });
    a.say(`10 05 ${CALL}`);
    b.heard();
    expect(b.say('14 00 0b 02 99 00', '14 00 0f')).toEqual([]);
    expect(a.heard()).toEqual(['10 05 0f 00 00']);
  });
});

describe('facilities', () => {
  const sized = (sizes, windows) => `0b 00 06 42 ${sizes} 43 ${windows}`;

  test('a packet size of 2048 becomes 1024 where N1 is 1503', () => {
    const { a, b } = ready({ maxPacketBytes: 4100 });
    a.say(`10 05 ${sized('0b 0b', '07 07')}`);
    expect(b.heard()).toEqual([`10 01 ${sized('0a 0a', '07 07')}`]);
    b.say('10 01 0f');
    expect(a.heard()).toEqual(['10 05 0f 00 06 42 0a 0a 43 07 07']);
  });

  test('the two legs of a call may have different moduli', () => {
    const { a, b } = ready({}, { modulo: 128, window: 100 });
    a.say(`10 05 ${CALL}`);
    expect(b.heard()).toEqual([`20 01 ${CALL}`]);
    b.say('20 01 0f', '20 01 00 00 aa');
    expect(a.say()).toEqual(['10 05 0f 00 00', '10 05 00 aa']);
    a.say('10 05 20 bb');
    expect(b.heard()).toEqual(['20 01 00 02 bb']);
  });

  test('a modulo-128 window is lowered for a modulo-8 line, and the caller is told', () => {
    const { a, b } = ready({ modulo: 128 });
    a.say(`20 05 ${sized('07 07', '40 01')}`);
    expect(b.heard()).toEqual(['10 01 0b 00 03 43 07 01']);
    b.say('10 01 0f 00 03 43 03 02');
    expect(a.heard()).toEqual(['20 05 0f 00 06 42 07 07 43 03 02']);
  });

  test('an accept that raises a size is cleared', () => {
    const { a, b } = ready();
    a.say(`10 05 ${sized('08 08', '02 02')}`);
    b.heard();
    expect(b.say('10 01 0f 00 03 42 09 08')).toEqual(['10 01 13 03 42']);
    expect(a.heard()).toEqual(['10 05 13 03 42']);
  });

  test('other facilities, private ones and the D bit are passed on both ways', () => {
    const { a, b } = ready();
    const call = '0b 00 0d 02 aa c6 02 68 69 00 00 3f 00 42 01 01';
    a.say(`50 05 ${call}`);
    expect(b.heard()).toEqual([`50 01 ${call}`]);
    b.say('50 01 0f 00 02 02 99');
    expect(a.heard()).toEqual(['50 05 0f 00 02 02 99']);
  });

  test('fast select carries 128 bytes in the call, the accept and the clear', () => {
    const { a, b } = ready();
    const data = run('5a', 128);
    a.say(`10 05 0b 00 02 01 80 ${data}`);
    expect(b.heard()).toEqual([`10 01 0b 00 02 01 80 ${data}`]);
    b.say(`10 01 0f 00 00 ${data}`, `10 01 13 00 00 00 00 ${data}`);
    expect(a.heard()).toEqual([`10 05 0f 00 00 ${data}`, `10 05 13 00 00 00 00 ${data}`]);
  });

  test('restricted fast select may not be accepted', () => {
    const { a, b } = ready();
    a.say('10 05 0b 00 02 01 c0');
    b.heard();
    expect(b.say('10 01 0f')).toEqual(['10 01 13 13 2a']);
  });

  test("a call that is longer than the onward line's N1 is cleared", () => {
    const { a, b } = ready({}, { maxPacketBytes: 131 });
    expect(a.say(`10 05 0b 00 02 01 80 ${run('5a', 128)}`)).toEqual(['10 05 13 21 27']);
    expect([b.heard(), b.layer.channelsInUse]).toEqual([[], 0]);
  });
});

describe('bad packets', () => {
  test.each([
    ['no address lengths', '0b', '13 26'],
    ['addresses cut short', '0b 44 12', '13 26'],
    ['facilities cut short', '0b 00 06 42 07', '13 26'],
    ['a letter in the called address', '0b 02 1a 00', '13 43'],
    ['a letter in the calling address', '0b 11 1a 00', '13 44'],
    ['a facility that overruns the field', '0b 00 02 42 07 07', '13 45'],
    ['110 bytes of facilities', `0b 00 6e ${run('02', 110)}`, '13 45'],
    ['a facility twice', '0b 00 06 43 02 02 43 02 02', '13 49'],
    ['packet size 8192', '0b 00 03 42 0d 07', '03 42'],
    ['window 0', '0b 00 03 43 00 02', '03 42'],
    ['window 8 in modulo 8', '0b 00 03 43 08 02', '03 42'],
    ['17 bytes of user data', `0b 00 00 ${run('00', 17)}`, '13 27'],
    ['129 bytes of fast select data', `0b 00 02 01 80 ${run('00', 129)}`, '13 27'],
  ])('a call with %s is refused, counted and not routed', (_, call, reason) => {
    const { a } = ready();
    expect(a.say(`10 05 ${call}`)).toEqual([`10 05 13 ${reason}`]);
    expect(a.signals.map(({ type }) => type)).toEqual(['refusal']);
  });

  test.each([
    ['data', '00 aa', '13 13 14'],
    ['an accept', '0f', '13 13 14'],
    ['a restart', 'fb 00 00', '13 13 29'],
    ['an unknown type', '33', '13 13 21'],
    ['a clear', '13 00 00', '17'],
  ])('%s on an idle channel', (_, packet, answer) => {
    expect(ready().a.say(`10 05 ${packet}`)).toEqual([`10 05 ${answer}`]);
  });

  test('data before the accept clears, with the state of whoever called', () => {
    const { a, b } = ready();
    a.say(`10 05 ${CALL}`, `10 06 ${CALL}`);
    b.heard();
    expect(b.say('10 02 00')).toEqual(['10 02 13 13 16']);
    expect(a.say('10 05 00')).toEqual(['10 06 13 11 16', '10 05 13 13 15']);
  });

  test('a second call on an open channel clears it', () => {
    const { a, b } = connected();
    expect(a.say(`10 05 ${CALL}`)).toEqual(['10 05 13 13 17']);
    expect(b.heard()).toEqual(['10 01 13 11 17']);
  });
});
