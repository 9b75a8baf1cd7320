import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Clock } from '../../src/shard/clock.js';
import { Deadlines } from '../../src/shard/deadlines.js';

test('deadlines come due earliest first, however they were moved or taken out', () => {
  const move = fc.tuple(fc.nat(19), fc.oneof({ weight: 4, arbitrary: fc.nat(50) }, fc.constant(Infinity)));
  fc.assert(
    fc.property(fc.array(move, { maxLength: 200, size: 'max' }), (moves) => {
      const deadlines = new Deadlines();
      const items = Array.from({ length: 20 }, () => ({ wakeAtMs: Infinity, heapIndex: -1 }));
      const wanted = items.map(() => Infinity);
      for (const [index, atMs] of moves) {
        deadlines.set(items[index], (wanted[index] = atMs));
        expect(deadlines.nextMs).toBe(Math.min(...wanted));
      }
      const due = [];
      for (let item; (item = deadlines.takeDue(30));) due.push(wanted[items.indexOf(item)]);
      expect(due).toEqual(wanted.filter((atMs) => atMs <= 30).sort((a, b) => a - b));
    }),
    { seed: 1 },
  );
});

test('the clock follows real time through a late wake, and stands still through a pause', () => {
  let realMs = 500;
  const clock = new Clock(() => realMs);
  const sleep = (meantMs: number, tookMs: number) => ((realMs += tookMs), clock.tick(meantMs), clock.nowMs);
  expect(sleep(100, 250)).toBe(250);
  expect(sleep(100, 5000)).toBe(250);
  expect(sleep(Infinity, 60_000)).toBe(60_250);
});
