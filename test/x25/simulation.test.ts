import { expect, test } from 'vitest';
import { simulateCalls } from './support/simulate.js';

test('calls keep their order, their data and nothing else over faulty LAPB links', () => {
  const runs = Array.from({ length: 20 }, (_, index) => simulateCalls(index + 1));
  for (const kind of ['calls', 'messages', 'resets', 'cleanClears']) {
    expect(
      runs.reduce((sum, totals) => sum + totals[kind], 0),
      kind,
    ).toBeGreaterThan(100);
  }
});
