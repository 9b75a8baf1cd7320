import { describe, expect, test } from 'vitest';
import { CREDIT_BYTES } from '../../src/x25/limits.js';
import { CALL, connected, ready } from './support/bench-top.js';
import { hex, run } from './support/hex.js';

const data = (channel, number, text) => `${hex(Uint8Array.of(0x10, channel, (number % 8) << 1))} ${text}`;

describe('flow control', () => {
  test('the window holds data back, RR lets it go, and RNR stops it', () => {
    const { a, b } = connected();
    for (let number = 0; number < 4; number++) expect(a.say(data(5, number, `0${number}`))).toHaveLength(1);
    expect(b.heard()).toEqual(['10 01 00 00', '10 01 02 01']);
    expect(b.say('10 01 25')).toEqual([]);
    expect(b.say('10 01 21')).toEqual(['10 01 04 02']);
    expect(b.say('10 01 60 ff')).toEqual(['10 01 26 03']);
  });

  test('packets are split toward a smaller size and joined toward a larger, keeping Q and M', () => {
    const { a, b } = connected({ packetSize: 256 }, { window: 7 });
    a.say(`90 05 00 ${run('aa', 129)}`);
    expect(b.heard()).toEqual([`90 01 10 ${run('aa', 128)}`, '90 01 02 aa']);
    b.say(`10 01 10 ${run('bb', 128)}`, `10 01 12 ${run('bb', 128)}`, '10 01 04 cc', '10 01 06');
    expect(a.heard()).toEqual([`10 05 30 ${run('bb', 256)}`, '10 05 22 cc']);
    expect(a.say('10 05 41')).toEqual(['10 05 24']);
  });

  test('a receiver that takes nothing closes the window of its own circuit only', () => {
    const { a, b } = connected();
    let sent = 0;
    while (a.say(data(5, sent, run('aa', 128))).length > 0) sent++;
    expect(sent * 128).toBeLessThanOrEqual(CREDIT_BYTES);
    a.say(`10 06 ${CALL}`);
    b.say('10 02 0f');
    expect(a.say('10 06 00 bb')).toContain('10 06 21');
    for (let taken = 2; taken < sent; taken += 2) b.say(hex(Uint8Array.of(0x10, 1, ((taken % 8) << 5) | 1)));
    expect(a.heard()).toEqual([hex(Uint8Array.of(0x10, 5, (((sent + 1) % 8) << 5) | 1))]);
  });

  test('the D bit holds the acknowledgement until the far end has given its own', () => {
    const { a, b } = connected();
    expect(a.say('50 05 00 aa')).toEqual([]);
    expect(b.heard()).toEqual(['50 01 00 aa']);
    expect(a.heard()).toEqual([]);
    b.say('10 01 21');
    expect(a.heard()).toEqual(['10 05 21']);
  });

  test('circuits take turns', () => {
    const { a, b } = ready({ window: 7 }, { window: 7 });
    a.say(`10 01 ${CALL}`, `10 02 ${CALL}`);
    b.say('10 01 0f', '10 02 0f');
    a.say(data(1, 0, 'aa'), data(1, 1, 'aa'), data(1, 2, 'aa'), data(2, 0, 'bb'), data(2, 1, 'bb'));
    expect(b.heard().map((packet) => packet.slice(-2))).toEqual(['aa', 'bb', 'aa', 'bb', 'aa']);
  });

  test('a clear does not overtake data', () => {
    const { a, b } = connected({ window: 7 });
    a.say(data(5, 0, '00'), data(5, 1, '01'), data(5, 2, '02'), '10 05 13 00 07');
    expect(b.heard()).toEqual(['10 01 00 00', '10 01 02 01']);
    expect(b.say('10 01 41')).toEqual(['10 01 04 02', '10 01 13 00 07']);
  });

  test('but not to a peer that takes nothing for three minutes', () => {
    const top = connected({ window: 7 }, { window: 1 });
    top.a.say(data(5, 0, '00'), data(5, 1, '01'), '10 05 13 00 00');
    top.b.heard();
    top.wait(179);
    expect(top.b.heard()).toEqual([]);
    top.wait(1);
    expect(top.b.heard()).toEqual(['10 01 13 00 00']);
  });
});

describe('a bad packet resets its circuit, both ways', () => {
  test.each([
    ['P(S) out of sequence', ['10 05 02 aa'], '01'],
    ['P(S) past the window', ['50 05 00', '50 05 02', '50 05 04'], '01'],
    ['P(R) for what was never sent', ['10 05 21'], '02'],
    ['the same in a data packet', ['10 05 20 aa'], '02'],
    ['too much data', [`10 05 00 ${run('aa', 129)}`], '27'],
    ['Q changing within a message', [`10 05 10 ${run('aa', 128)}`, '90 05 02 aa'], '53'],
    ['REJ', ['10 05 09'], '25'],
    ['an unknown type', ['10 05 33'], '21'],
    ['no type', ['10 05'], '26'],
    ['a restart', ['10 05 fb 00 00'], '29'],
    ['a stray reset confirmation', ['10 05 1f'], '1b'],
    ['a stray interrupt confirmation', ['10 05 27'], '2b'],
    ['an empty interrupt', ['10 05 23'], '26'],
    ['a 33-byte interrupt', [`10 05 23 ${run('00', 33)}`], '27'],
    ['a second interrupt', ['10 05 23 01', '10 05 23 02'], '2c'],
  ])('%s', (_, packets, diagnostic) => {
    const { a, b } = connected();
    expect(a.say(...packets)).toEqual([`10 05 1b 05 ${diagnostic}`]);
    expect(b.heard().at(-1)).toBe(`10 01 1b 03 ${diagnostic}`);
    expect(a.say('10 05 06 ee', '10 05 1f', '10 05 00 aa')).toEqual(['10 05 21']);
    expect(b.say('10 01 1f')).toEqual(['10 01 00 aa']);
  });
});

describe('reset', () => {
  test('is confirmed end to end, drops what was on its way, and starts again from 0', () => {
    const { a, b } = connected();
    a.say('10 05 00 aa');
    b.heard();
    expect(a.say('10 05 1b 00 07')).toEqual([]);
    expect(b.say('10 01 00 ee')).toEqual(['10 01 1b 00 07']);
    b.say('10 01 1f', '10 01 00 bb');
    expect(a.heard()).toEqual(['10 05 1f', '10 05 00 bb']);
  });

  test('crossing on a line, needs no confirmation', () => {
    const { a, b } = connected();
    a.say('10 05 1b 00 00');
    expect(b.say('10 01 1b 00 00')).toEqual(['10 01 1b 00 00']);
    expect(a.heard()).toEqual(['10 05 1f']);
  });

  test('crossing in the switch, confirms both ends', () => {
    const { a, b } = connected();
    b.layer.receive(Uint8Array.of(0x10, 1, 0x1b, 0, 0), 0);
    expect(a.say('10 05 1b 00 00')).toEqual(['10 05 1f']);
    expect(b.heard()).toEqual(['10 01 1f']);
  });

  test('never confirms the delivery of what it dropped', () => {
    const { a, b } = connected();
    a.say('50 05 00 aa');
    b.say('10 01 1b 00 00');
    expect(a.heard()).toEqual(['10 05 1b 00 00']);
  });

  test('unconfirmed, is repeated once and then clears the call', () => {
    const top = connected();
    top.a.say('10 05 1b 00 00');
    top.b.heard();
    top.wait(60);
    expect(top.b.heard()).toEqual(['10 01 1b 00 33']);
    top.wait(60);
    expect(top.b.heard()).toEqual(['10 01 13 13 33']);
    expect(top.a.heard()).toEqual(['10 05 1f', '10 05 13 11 33']);
  });
});

test('an interrupt passes a closed window and is confirmed end to end', () => {
  const { a, b } = connected();
  b.say('10 01 05');
  expect(a.say('10 05 00 aa', '10 05 23 01 02')).toEqual(['10 05 21']);
  expect(b.heard()).toEqual(['10 01 23 01 02']);
  b.say('10 01 27');
  expect(a.heard()).toEqual(['10 05 27']);
});

describe('a PVC', () => {
  const pvc = { permanentChannels: [1], channels: {} };

  test('carries data as soon as both restarts are done', () => {
    const { a, b } = ready(pvc, pvc);
    expect(a.say('10 01 00 aa')).toEqual(['10 01 21']);
    expect(b.heard()).toEqual(['10 01 00 aa']);
  });

  test.each([CALL, '13 00 00'])('answers %s with a reset', (packet) => {
    expect(ready(pvc, pvc).a.say(`10 01 ${packet}`)).toEqual(['10 01 1b 05 23']);
  });

  test('tells its peer when the far end goes and when it is back', () => {
    const { a, b } = ready(pvc, pvc);
    b.layer.linkDown();
    expect(a.heard()).toEqual(['10 01 1b 01 00']);
    b.start();
    b.say('10 01 00 bb');
    expect(a.say('10 01 1f')).toEqual(['10 01 1b 09 00']);
    expect(a.say('10 01 1f')).toEqual(['10 01 00 bb']);
  });

  test('keeps data unacknowledged while there is no far end', () => {
    const { a, b } = ready(pvc, pvc);
    b.layer.linkDown();
    a.heard();
    expect(a.say('10 01 1f', '10 01 00 aa', '10 01 02 bb')).toEqual([]);
    b.layer.linkUp('dce', 0);
    expect(b.say('10 00 ff').slice(1)).toEqual(['10 01 00 aa', '10 01 02 bb']);
    expect(a.heard()).toEqual(['10 01 41']);
  });

  test('with no far end, confirms a reset itself and holds no more than a window', () => {
    const { a } = ready(pvc);
    expect(a.say('10 01 00 aa', '10 01 1b 00 00')).toEqual(['10 01 1f']);
    expect(a.say('10 01 00', '10 01 02', '10 01 04', '10 01 06')).toEqual(['10 01 1b 05 01']);
  });
});
