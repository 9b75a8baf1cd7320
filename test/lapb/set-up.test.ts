// Bringing a link up, taking it down, and giving up on it.
import { describe, expect, test } from 'vitest';
import { T1, Tester, bytesOf } from './tester.js';

function started(settings = {}) {
  const tester = new Tester(settings);
  tester.call('start');
  return tester;
}

describe('when N2 tries run out', () => {
  const n2 = 3;
  const up = () => Tester.connected({ n2, t4Ms: T1 });
  const FAILURES = {
    SABM: () => [new Tester({ n2 }), (t) => t.call('start'), ['01 3f', '01 3f', '01 3f']],
    DISC: () => [up(), (t) => t.call('disconnect'), ['01 53', '01 53', '01 53']],
    'an I frame': () => [up(), (t) => t.offer('a0'), ['01 00 a0', '01 11', '01 11', '03 0f']],
    'an idle poll': () => [up(), (t) => t.wait(T1), ['01 11', '01 11', '01 11', '03 0f']],
    FRMR: () => [up(), (t) => t.hear('03 03'), [...Array(3).fill('03 87 03 00 01'), '03 0f']],
  };

  test.each(Object.keys(FAILURES))('on %s, that is one failure, and SABM follows one T1 later', (name) => {
    const [tester, begin, frames] = FAILURES[name]();
    expect([...begin(tester), ...tester.wait(n2 * T1)]).toEqual(frames);
    expect(tester.changes.at(-1)).toMatchObject({ to: 'disconnected', reason: 'no_answer' });
    expect([tester.count('n2_failure'), tester.count('t1_timeout')]).toEqual([1, n2]);
    expect(tester.wait(T1 - 1)).toEqual([]);
    expect(tester.wait(1)).toEqual(['01 3f']);
  });

  test('a link that waits does not start again', () => {
    const dte = started({ start: 'wait', n2 });
    dte.hear('03 3f');
    dte.offer('a0');
    dte.wait(n2 * T1);
    expect(dte.changes.at(-1)).toMatchObject({ to: 'disconnected', discarded: 1 });
    expect([...dte.wait(100 * T1), ...dte.hear('01 0f')]).toEqual([]);
  });

  test('a line that takes no bytes still fails the link', () => {
    const dte = up();
    dte.offer('a0');
    for (let tries = 1; tries <= n2; tries++) dte.link.advance(tries * T1);
    expect(dte.link.state).toBe('disconnected');
  });
});

describe('start', () => {
  test.each([
    [{}, '01 3f'],
    [{ role: 'dce' }, '03 3f'],
    [{ modulo: 128 }, '01 7f'],
    [{ multilink: true }, '07 3f'],
    [{ multilink: true, role: 'dce', modulo: 128 }, '0f 7f'],
    [{ start: 'disc' }, '01 53'],
  ])('%j begins with %s, once', (settings, frame) => {
    const tester = new Tester(settings);
    expect([...tester.call('start'), ...tester.call('start')]).toEqual([frame]);
  });

  test('disc: every attempt begins with DISC', () => {
    expect(started({ start: 'disc', n2: 2 }).wait(4 * T1)).toEqual(['01 53', '01 53', '01 53']);
  });

  test('disc: a SABM that crosses it is refused, and ours still follows', () => {
    const dte = started({ start: 'disc' });
    expect(dte.hear('03 3f')).toEqual(['03 1f']);
    expect(dte.hear('01 1f')).toEqual(['01 3f']);
  });

  test('wait: a DTE says nothing until the SABM comes', () => {
    const dte = new Tester({ start: 'wait' });
    expect([...dte.call('start'), ...dte.wait(100 * T1)]).toEqual([]);
    expect(dte.hear('03 3f')).toEqual(['03 73']);
  });

  test('wait: a DCE sends DM every T1, past N2, until the SABM comes', () => {
    const dce = started({ start: 'wait', role: 'dce' });
    expect(dce.wait(T1 - 1)).toEqual([]);
    expect(dce.wait(29 * T1 + 1)).toEqual(Array(30).fill('01 0f'));
    expect(dce.count('n2_failure')).toBe(0);
    expect([...dce.hear('01 3f'), ...dce.wait(2 * T1)]).toEqual(['01 73']);
  });

  test('wait: a DM takes the link down, where another link would reset', () => {
    const dte = started({ start: 'wait' });
    dte.hear('03 3f');
    expect(dte.hear('01 0f')).toEqual([]);
    expect(dte.link.state).toBe('disconnected');
  });

  test('a refusal is tried again one T1 later', () => {
    const dte = started();
    expect([...dte.hear('01 1f'), ...dte.wait(T1 - 1)]).toEqual([]);
    expect(dte.wait(1)).toEqual(['01 3f']);
  });
});

describe('a link taken down on purpose', () => {
  test.each(['dte', 'dce'])('as a %s refuses SABM, ignores DM and has no timer', (role) => {
    const [ours, peers] = role === 'dte' ? ['03', '01'] : ['01', '03'];
    const tester = Tester.connected({ role });
    expect(tester.call('stop')).toEqual([`${peers} 53`]);
    tester.hear(`${peers} 73`);
    expect(tester.hear(`${ours} 3f`, `${peers} 0f`)).toEqual([`${ours} 1f`]);
    expect(tester.call('reset')).toEqual([]);
    expect(tester.wait(100 * T1)).toEqual([]);
    expect([tester.link.deadlineMs, tester.link.fault]).toEqual([Infinity, undefined]);
    expect(tester.call('start')).toEqual([`${peers} 3f`]);
  });

  test('while it is connecting sends one DISC', () => {
    const dte = started();
    expect([...dte.call('stop'), ...dte.wait(100 * T1)]).toEqual(['01 53']);
  });

  test.each(['sabm', 'wait'])('and put back before the UA comes starts as %s says', (start) => {
    const dte = started({ start });
    dte.hear('03 3f');
    dte.call('stop');
    expect(dte.call('start')).toEqual([]);
    expect(dte.hear('01 73')).toEqual(start === 'sabm' ? ['01 3f'] : []);
  });
});

describe('a reset', () => {
  test('is not what a repeated SABM is, before any I frame', () => {
    const dte = started({ start: 'wait' });
    expect(dte.hear('03 3f', '03 11', '03 3f')).toEqual(['03 73', '03 73']);
    expect([dte.changes.length, dte.count('reset')]).toEqual([1, 0]);
  });

  test.each([
    ['sent', (tester) => tester.offer('a0'), 1],
    ['received', (tester) => tester.hear('03 00 b0'), 0],
  ])('is what it is after an I frame was %s', (_, use, discarded) => {
    const dte = Tester.connected();
    use(dte);
    expect(dte.hear('03 3f')).toEqual(['03 73']);
    expect(dte.changes.slice(2)).toMatchObject([
      { reason: 'peer_reset', ended: true, discarded },
      { to: 'connected', ended: false },
    ]);
    expect(dte.count('reset')).toBe(1);
    expect(dte.offer('a1')).toEqual(['01 00 a1']);
  });

  test('sends no message twice, and counts those that it gives up', () => {
    const dte = Tester.connected();
    dte.offer('a0', 'a1', 'a2');
    dte.hear('01 21');
    expect(dte.call('reset')).toEqual(['01 3f']);
    expect([dte.acknowledged, dte.changes.at(-1).discarded]).toEqual([['a0'], 2]);
    expect([...dte.hear('01 73'), ...dte.wait(2 * T1)]).toEqual([]);
  });

  test('of a link between attempts is an attempt', () => {
    const dte = started();
    dte.hear('01 1f');
    expect(dte.call('reset')).toEqual(['01 3f']);
  });
});

describe('crossing commands', () => {
  test('the UA for a crossed SABM is no reset, and a second one is', () => {
    const dte = started();
    expect(dte.hear('03 3f', '01 73')).toEqual(['03 73']);
    expect(dte.link.state).toBe('connected');
    expect(dte.hear('01 73')).toEqual(['01 3f']);
  });

  test('the UA for a repeated SABM is no reset, unless an I frame came before it', () => {
    for (const between of [[], ['03 00 b0']]) {
      const dte = started();
      dte.wait(T1);
      dte.hear('01 73', ...between, '01 73');
      expect(dte.count('reset')).toBe(between.length);
    }
  });

  test('a UA does not answer a SABM that the line has yet to take', () => {
    const dte = new Tester();
    dte.link.start(0);
    expect(dte.hear('01 73')).toEqual(['01 3f']);
    expect(dte.link.state).toBe('connecting');
  });

  test('a stalled line is handed one SABM and a bounded number of answers', () => {
    const dte = new Tester();
    dte.link.start(0);
    for (let tries = 1; tries < 5; tries++) dte.link.advance(tries * T1);
    expect(dte.pull()).toEqual(['01 3f']);
    dte.call('stop');
    for (let count = 0; count < 1000; count++) dte.link.receive(bytesOf('03 53'), 5 * T1);
    expect(dte.pull()).toEqual(Array(32).fill('03 1f'));
  });
});

describe('new settings', () => {
  test('change the role of a link that is down, and not of one that is up', () => {
    const tester = started({ start: 'wait' });
    tester.link.configure({ ...tester.settings, role: 'dce' }, 0);
    expect(tester.wait(T1)).toEqual(['01 0f']);
    tester.hear('01 3f');
    tester.link.configure({ ...tester.settings, role: 'dte', window: 1 }, T1);
    expect(tester.offer('a0', 'a1')).toEqual(['03 00 a0']);
  });
});

describe('the status', () => {
  test('shows the tries of a link that is connecting', () => {
    const dte = started();
    dte.wait(2 * T1 + 1);
    expect(dte.status).toMatchObject({ vs: 0, retries: 2, t1LeftMs: T1 - 1, t2LeftMs: null, lastFrmr: null });
  });

  test('shows the variables and timers of a link that is up', () => {
    const dte = Tester.connected({ t2Ms: 500 });
    dte.offer('a0', 'a1', 'a2');
    dte.wait(40);
    dte.hear('03 20 b0');
    expect(dte.status).toMatchObject({ vs: 3, va: 1, vr: 1, unacknowledged: 2, roundTripMs: 40 });
    expect(dte.status).toMatchObject({ t1LeftMs: T1, t2LeftMs: 500, timerRecovery: false });
  });

  test("keeps the peer's last FRMR", () => {
    const dte = Tester.connected();
    dte.hear('01 87 a1 30 08');
    expect(dte.status.lastFrmr).toEqual({ sent: false, info: [0xa1, 0x30, 8], reason: 'invalid N(R)' });
  });
});
