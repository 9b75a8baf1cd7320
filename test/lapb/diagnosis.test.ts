// Each cause shows within 3 x T1, stays while its fault does, and goes when the fault does.
import { describe, expect, test } from 'vitest';
import { FAULTS } from '../../src/lapb/diagnosis/faults.js';
import { pairWithClients } from '../simulator/client.js';
import { T1, Tester } from './tester.js';

/** As an operator does it: a new configuration restarts the link. */
const reconfigure = (settings) => (world) => {
  const { pair, b } = world;
  b.link.abandon(pair.nowMs);
  b.link.configure({ ...b.settings, ...settings }, pair.nowMs);
  b.link.start(pair.nowMs);
};
const mendLine = ({ pair }) => pair.setLine({ lossRate: 0, bitErrorRate: 0 });

const CASES = [
  { what: 'a cut line', shows: ['silent', 'silent'], options: { line: { lossRate: 1 } }, mend: mendLine },
  {
    what: 'a wrong speed',
    shows: ['garbled', 'garbled'],
    options: { line: { bitErrorRate: 1 } },
    mend: mendLine,
  },
  {
    what: 'two DTEs',
    shows: ['same_role', 'same_role'],
    options: { b: { role: 'dte' } },
    mend: reconfigure({ role: 'dce' }),
  },
  {
    what: 'two DCEs',
    shows: ['same_role', 'same_role'],
    options: { a: { role: 'dce' } },
    mend: reconfigure({ role: 'dte' }),
  },
  {
    what: 'a loop',
    shows: ['looped', 'looped'],
    options: { looped: true },
    mend: ({ pair }) => pair.loop(false),
  },
  {
    what: 'two moduli',
    shows: ['modulo_mismatch', 'modulo_mismatch'],
    options: { b: { modulo: 128 } },
    mend: reconfigure({ modulo: 8 }),
  },
  {
    what: 'two kinds of address',
    shows: ['mlp_mismatch', 'mlp_mismatch'],
    options: { b: { multilink: true } },
    mend: reconfigure({ multilink: false }),
  },
  {
    what: 'a smaller N1',
    shows: ['frame_too_long', 'frame_too_long'],
    options: { b: { maxPayload: 8 } },
    cause: ({ clientA }) => (clientA.waiting = Infinity),
    mend: (world) => ((world.clientA.waiting = 0), reconfigure({ maxPayload: 16 })(world)),
  },
  {
    what: 'a peer out of service',
    shows: ['refused', undefined],
    cause: ({ b }) => b.link.abandon(0),
    mend: reconfigure({}),
  },
  {
    what: 'a client that does not read',
    shows: ['peer_busy', 'no_client'],
    cause: ({ clientA, clientB }) => ((clientA.waiting = 1), (clientB.room = 0)),
    mend: ({ pair, b, clientB }) => ((clientB.room = Infinity), b.link.resume(pair.nowMs)),
  },
];

const faultsOf = ({ pair }) => pair.ends.map(({ link }) => link.fault);

test('every cause is tried here, but the one that only the line can know', () => {
  expect(new Set([...CASES.map(({ shows }) => shows[0]), 'no_client', 'line_down'])).toEqual(
    new Set(Object.keys(FAULTS)),
  );
});

describe.each(CASES)('$what', ({ shows, options, cause, mend }) => {
  test.each([0, 0.001, 0.3, 0.5, 1, 1.7])('with one end %d x T1 late', (lateness) => {
    const world = pairWithClients({ seed: 1 + 1000 * lateness, ...options });
    const { pair, a, b, clientA } = world;
    // The line under the late end is not open yet.
    const { lossRate } = a.output;
    if (!options?.looped) a.output.lossRate = 1;
    a.link.start(0);
    pair.run(lateness * T1);
    a.output.lossRate = lossRate;
    b.link.start(pair.nowMs);
    cause?.(world);

    pair.run(3 * T1);
    expect(faultsOf(world)).toEqual(shows);
    const wavers = () => faultsOf(world).some((fault, side) => fault !== shows[side]);
    expect(pair.runUntil(wavers, 40 * T1), `${faultsOf(world)} at ${pair.nowMs}`).toBe(false);

    mend(world);
    pair.run(3 * T1);
    expect(faultsOf(world)).toEqual([undefined, undefined]);
    clientA.waiting = 10;
    expect(pair.runUntil(() => clientA.isDrained && pair.isUp, T1)).toBe(true);
  });
});

describe('on a link that was carrying data', () => {
  test.each([
    ['silent', (pair) => pair.setLine({ lossRate: 1 }), 3],
    ['garbled', (pair) => pair.setLine({ bitErrorRate: 1 }), 3],
    ['looped', (pair) => pair.loop(true), 3],
  ])('%s shows as well', (fault, cause, t1s) => {
    const world = pairWithClients();
    const { pair, clients } = world;
    for (const client of clients) Object.assign(client, { waiting: Infinity, onLoss() {} });
    pair.start();
    pair.run(500);
    cause(pair);
    pair.run(t1s * T1);
    expect(faultsOf(world)).toEqual([fault, fault]);
  });
});

describe('no fault is raised by', () => {
  test.each([{ lossRate: 0.05 }, { bitErrorRate: 5e-4 }])('ordinary noise: %j', (line) => {
    for (let seed = 1; seed <= 20; seed++) {
      const { pair, a, b, clients } = pairWithClients({ seed });
      pair.start();
      pair.runUntil(() => pair.isUp);
      pair.setLine(line);
      for (const client of clients) client.waiting = 200;
      pair.run(20 * T1);
      expect(clients.map((client) => client.confirmed)).toEqual([200, 200]);
      expect([...a.faults, ...b.faults], `seed ${seed}`).toEqual([]);
    }
  });

  test('flow control that keeps moving', () => {
    const { pair, a, b, clientA, clientB } = pairWithClients();
    clientA.waiting = Infinity;
    pair.start();
    for (let turn = 0; turn < 100; turn++) {
      clientB.room = 3;
      b.link.resume(pair.nowMs);
      pair.run(500);
    }
    expect([clientB.delivered, b.sent.rnr >= 100]).toEqual([300, true]);
    expect([...a.faults, ...b.faults]).toEqual([]);
  });

  test('a busy peer while no data waits', () => {
    const dte = Tester.connected();
    dte.hear('01 05');
    dte.wait(T1 - 1);
    expect(dte.link.fault).toBeUndefined();
    dte.offer('a0');
    dte.wait(1000);
    expect(dte.link.fault).toBe('peer_busy');
  });

  test('stray frames on a link that is up, which are counted', () => {
    const dte = Tester.connected();
    expect(dte.hear('0f 3f', '55 3f', '03', '')).toEqual([]);
    expect([dte.link.fault, dte.events]).toEqual([undefined, ['address', 'address', 'short', 'short']]);
  });
});

test('two ends that both wait say so', () => {
  const world = pairWithClients({ both: { start: 'wait' } });
  world.pair.start();
  world.pair.run(3 * T1);
  expect(faultsOf(world)).toEqual(['refused', 'silent']);
});

test('garbled turns to silent when the bytes stop', () => {
  const world = pairWithClients({ line: { bitErrorRate: 1 } });
  world.pair.start();
  world.pair.run(3 * T1);
  world.pair.setLine({ lossRate: 1 });
  world.pair.run(3 * T1);
  expect(world.a.faults).toEqual(['garbled', 'silent']);
});
