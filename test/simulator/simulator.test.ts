import { expect, test } from 'vitest';
import { simulate } from './simulate.js';

const SEEDS = 1000;

test(`${SEEDS} random pairs keep the delivery promise, recover and drain`, () => {
  const outcomes = Array.from({ length: SEEDS }, (_, index) => simulate(index + 1));
  const seedsWith = (key) => outcomes.filter((outcome) => outcome[key] > 0).length;
  // The troubles have to bite, and the blind spot has to stay a corner.
  expect(seedsWith('delivered')).toBe(SEEDS);
  expect(seedsWith('retransmitted')).toBeGreaterThan(SEEDS / 2);
  expect(seedsWith('discarded')).toBeGreaterThan(SEEDS / 4);
  expect(seedsWith('excused')).toBeLessThan(SEEDS / 50);
});

test('a seed replays frame for frame', () => {
  const [first, second] = [0, 1].map(() => {
    const lines = [];
    simulate(7, (line) => lines.push(line));
    return lines;
  });
  expect(first.length).toBeGreaterThan(50);
  expect(second).toEqual(first);
});
