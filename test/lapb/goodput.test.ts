// The clock is virtual, so these figures are the same on every machine.
import { describe, expect, test } from 'vitest';
import { pairWithClients } from '../simulator/client.js';
import { below, seeded } from '../support/random.js';
import { goodputPercent, lazyPairOn, pairOn } from './goodput.js';

const CLEAN = ['9k6 clean', '64k clean', 'E1 clean'];
const WAYS = [
  { ways: 'one way', bothWays: false },
  { ways: 'both ways', bothWays: true },
];

function expectUntroubled({ pair }) {
  for (const end of pair.ends) expect(end.counts).toMatchObject({ retransmit: 0, t1_timeout: 0, reset: 0 });
}

describe.each(WAYS)('$ways', ({ bothWays }) => {
  test.each(CLEAN)('%s is full, with no poll and no repeat', (name) => {
    const world = pairOn(name);
    expect(goodputPercent(name, world, bothWays)).toBeGreaterThan(99);
    expectUntroubled(world);
    expect(world.a.counts.early_poll).toBe(0);
  });

  test.each([
    ['64k noisy', 94, 92],
    ['64k very noisy', 70, 65],
    ['satellite noisy', 85, 85],
  ])('%s reaches %d percent one way and %d both ways', (name, ...least) => {
    for (let seed = 1; seed <= 5; seed++) {
      const world = pairOn(name, { seed });
      expect(goodputPercent(name, world, bothWays), `seed ${seed}`).toBeGreaterThan(least[Number(bothWays)]);
      expect(world.a.counts.t1_timeout).toBe(0);
    }
  });

  test.each(CLEAN)('%s is full toward a peer that acknowledges lazily', (name) => {
    const world = lazyPairOn(name);
    expect(goodputPercent(name, world, bothWays)).toBeGreaterThan(97);
    expectUntroubled(world);
  });

  test.each([...CLEAN, 'satellite noisy'])(
    '%s without errors repeats nothing when its delay triples',
    (name) => {
      const world = pairOn(name);
      const { pair, a } = world;
      pair.setLine({ bitErrorRate: 0 });
      pair.at(10_000, () => pair.setLine({ delayMs: 3 * a.output.delayMs }));
      expect(goodputPercent(name, world, bothWays)).toBeGreaterThan(50);
      expectUntroubled(world);
    },
  );
});

test.each(CLEAN)('%s is full from a peer that is not paced', (name) => {
  const world = pairOn(name, { a: { earlyPolls: false, byteMs: 0, t1Ms: 2000 } });
  expect(goodputPercent(name, world, false)).toBeGreaterThan(99);
  expectUntroubled(world);
});

describe('a line with no speed, on a host that hiccups', () => {
  function hiccup(longestMs) {
    const world = pairWithClients({ line: { byteMs: 0.002, delayMs: 0.3 } });
    const { pair, clients } = world;
    const random = seeded(1);
    pair.start();
    for (const client of clients) client.waiting = Infinity;
    for (let count = 0; count < 20; count++) {
      pair.run(10);
      const forMs = longestMs * random();
      pair.ends[below(random, 2)].stalledUntilMs = pair.nowMs + forMs;
      pair.run(forMs);
    }
    expect(world.clientB.delivered).toBeGreaterThan(1000);
    expectUntroubled(world);
    return world.a.counts.early_poll + world.b.counts.early_poll;
  }

  test('neither polls nor repeats for tens of milliseconds', () => expect(hiccup(90)).toBe(0));

  test('polls a few times and repeats nothing for up to a second', () => {
    const polls = hiccup(1000);
    expect(polls).toBeGreaterThan(0);
    expect(polls).toBeLessThanOrEqual(20 * 4);
  });
});
