import { describe, expect, test } from 'vitest';
import { fuzz } from './fuzz.js';
import { type Feed, type FuzzTarget, loadTarget, targetNames } from './target.js';

const QUICK = { seed: 1, count: 5000 };

test.each(targetNames)('%s survives random and damaged input', async (name) => {
  expect(fuzz(await loadTarget(name), QUICK).accepted).toBeGreaterThan(0);
});

describe('the fuzzer', () => {
  const targetOf =
    (start: () => Feed): FuzzTarget =>
    () => ({ valid: () => Uint8Array.of(1, 2, 3, 4), feed: start() });
  const isDamaged = (input: Uint8Array): boolean => input.join() === '1,2,3,5';

  test('finds a throw by damaging valid input, and the seed replays it', () => {
    const target = targetOf(() => (input) => (isDamaged(input) ? JSON.parse('') : true));
    const failureOf = (seed: number): string | undefined => {
      try {
        fuzz(target, { ...QUICK, seed });
      } catch (error) {
        return (error as Error).message;
      }
    };
    expect(failureOf(7)).toMatch(/^Seed 7, input \d+ \(01020305\): SyntaxError/);
    expect(failureOf(7)).toBe(failureOf(7));
  });

  test('stops a parser that hangs', () => {
    const target = targetOf(() => () => {
      for (;;);
    });
    expect(() => fuzz(target, { ...QUICK, hangMs: 50 })).toThrow(/^Seed 1, .* the parser hung/);
  });

  test.each([
    ['objects', () => Array.from({ length: 512 }, Math.random)],
    ['buffers', () => new Uint8Array(4096)],
  ])('notices a parser that keeps %s', (_, garbage) => {
    const target = targetOf(() => {
      const kept: unknown[] = [];
      return () => kept.push(garbage()) > 0;
    });
    expect(() => fuzz(target, QUICK)).toThrow(/^Seed 1, .* memory grew/);
  });
});
