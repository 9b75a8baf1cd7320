import { expect, test } from 'vitest';
import { Ledger } from './ledger.js';
import { soak } from './soak.js';

test('a short soak accounts for every message', { timeout: 240_000 }, async () => {
  const { messages, violations, descriptors, exitCodes } = await soak({
    seconds: 10,
    seed: 1,
    lines: 8,
    troubleEveryMs: 300,
  });
  expect(violations).toEqual([]);
  expect(messages.delivered).toBeGreaterThan(0);
  expect(descriptors.end).toEqual(descriptors.start);
  expect(exitCodes).toEqual([0, 0]);
});

test.each([
  ['twice', [0, 1, 1]],
  ['was due', [0, 2]],
  ['later run', [3, 0]],
  ['corrupt', [4]],
])('the ledger notices "%s"', (complaint, order) => {
  const ledger = new Ledger('line');
  const [first, second] = [ledger.begin(), ledger.begin()];
  const sent = [first, first, first, second].map((run) => ledger.next(run));
  sent.push(Buffer.concat([sent[0], Buffer.of(0)]));
  for (const index of order) ledger.arrive(sent[index]);
  expect(ledger.violations).toEqual([expect.stringContaining(complaint)]);
});
