// role: auto and modulo: auto.
import { describe, expect, test } from 'vitest';
import { pairWithClients } from '../simulator/client.js';
import { T1, Tester } from './tester.js';

const AUTO = { role: 'auto', modulo: 'auto' };
const STARTS = ['sabm', 'disc', 'wait'];

function expectToMeet(options, t1s) {
  const { pair, a, b, clients } = pairWithClients(options);
  pair.start();
  expect(
    pair.runUntil(() => pair.isUp, t1s * T1),
    JSON.stringify(options),
  ).toBe(true);
  for (const client of clients) client.waiting = 20;
  pair.run(5 * T1);
  expect(
    clients.map((client) => client.confirmed),
    JSON.stringify(options),
  ).toEqual([20, 20]);
  expect([a.link.fault, b.link.fault]).toEqual([undefined, undefined]);
  return a.link.format;
}

describe.each(['dte', 'dce'])('facing a %s', (role) => {
  describe.each([8, 128])('of modulo %d', (modulo) => {
    // A peer that does not probe stands for anyone else's equipment.
    test.each([true, false])('that probes (%s), an auto end adopts what it finds', (probes) => {
      for (const ours of STARTS) {
        for (const start of STARTS.filter((theirs) => theirs !== 'wait' || ours !== 'wait')) {
          const format = expectToMeet({ a: { ...AUTO, start: ours }, b: { role, modulo, probes, start } }, 6);
          expect(format).toMatchObject({ role: role === 'dte' ? 'dce' : 'dte', modulo });
        }
      }
    });
  });
});

test('two auto ends find each other, whichever modulo each tries first', () => {
  const roles = new Set();
  for (let seed = 1; seed <= 200; seed++) {
    const [a, b] = [1, 2].map((bit) => ({ ...AUTO, window: seed & bit ? 7 : 127 }));
    roles.add(expectToMeet({ seed, a, b }, 4).role);
  }
  expect(roles.size).toBe(2);
});

test('two auto ends find each other on a noisy line', () => {
  for (let seed = 1; seed <= 100; seed++) {
    const { pair } = pairWithClients({ seed, a: AUTO, b: AUTO, line: { lossRate: 0.1 } });
    pair.start();
    expect(
      pair.runUntil(() => pair.isUp, 30 * T1),
      `seed ${seed}`,
    ).toBe(true);
  }
});

test.each([0, 0.05, 0.3, 0.6])('a looped line that loses %d of its frames never comes up', (lossRate) => {
  for (let seed = 1; seed <= 30; seed++) {
    const b = { role: 'dce', start: STARTS[seed % 3] };
    const { pair } = pairWithClients({
      seed,
      a: { ...AUTO, start: STARTS[seed % 2] },
      b,
      looped: true,
      line: { lossRate },
    });
    pair.start();
    pair.run(50 * T1);
    for (const end of pair.ends) {
      expect(
        end.changes.filter(({ to }) => to === 'connected'),
        `seed ${seed}`,
      ).toEqual([]);
      if (lossRate === 0) expect(end.faults).toEqual(['looped']);
    }
  }
});

test('in silence role: auto tries both roles, but holds on to one that has worked', () => {
  const fresh = new Tester({ role: 'auto' });
  expect([...fresh.call('start'), ...fresh.wait(4 * T1)]).toEqual([
    '01 3f',
    '01 3f',
    '03 3f',
    '03 3f',
    '01 3f',
  ]);
  const proven = Tester.connected({ role: 'auto' });
  expect([...proven.call('reset'), ...proven.wait(11 * T1)]).toEqual(Array(11).fill('01 3f'));
  expect(proven.wait(2 * T1)).toEqual(['01 3f', '03 3f']);
});

describe('modulo: auto', () => {
  test('tries the other modulo when one is refused, and reports only a refusal of both', () => {
    const dte = new Tester({ modulo: 'auto' });
    expect(dte.call('start')).toEqual(['01 3f']);
    dte.hear('01 1f');
    expect([dte.wait(T1), dte.link.fault]).toEqual([['01 7f'], undefined]);
    dte.hear('01 1f');
    expect([dte.wait(T1), dte.link.fault]).toEqual([['01 3f'], 'refused']);
  });

  test.each([{ window: 8 }, { srej: true }])('tries 128 first with %j', (settings) => {
    expect(new Tester({ modulo: 'auto', ...settings }).call('start')).toEqual(['01 7f']);
  });

  test('gives way when SABM crosses SABME, but a DTE not twice running', () => {
    const dte = new Tester({ modulo: 'auto' });
    dte.call('start');
    expect([...dte.hear('03 7f'), ...dte.wait(T1 / 2)]).toEqual(['03 1f', '01 7f']);
    expect([...dte.hear('03 3f'), ...dte.wait(T1 / 2)]).toEqual(['03 1f', '01 7f']);
  });

  test('follows a peer that changes', () => {
    const dte = Tester.connected({ modulo: 'auto' });
    expect(dte.hear('03 7f')).toEqual(['03 73']);
    expect(dte.offer('a0')).toEqual(['01 00 00 a0']);
  });
});
