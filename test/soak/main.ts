// npm run soak -- [--minutes N] [--seed N]
import { parseArgs } from 'node:util';
import { verdict } from '../bench/report.js';
import { cleanUp } from '../support/cleanup.js';
import { soak } from './soak.js';

/** From the second quarter to any later one. The first is warm-up. */
const MOST_GROWTH = 1.05;
/** The heaps take ten minutes to reach their working size, and that must fit into the first quarter. */
const MINUTES = '40';

const { values } = parseArgs({
  options: { minutes: { type: 'string', default: MINUTES }, seed: { type: 'string' } },
});
const seed = Number(values.seed ?? Date.now() % 1e9);
console.log(`Soaking for ${values.minutes} minutes with seed ${seed}`);
process.on('SIGINT', () => cleanUp().finally(() => process.exit(130)));
const result = await soak({ seconds: 60 * Number(values.minutes), seed, log: console.log }).finally(cleanUp);
const { troubles, messages, violations, memory, descriptors, exitCodes } = result;

const meanOfQuarter = (quarter: number, side: number) => {
  const samples = memory.slice((quarter * memory.length) / 4, ((quarter + 1) * memory.length) / 4);
  return samples.reduce((sum, sample) => sum + sample[side], 0) / samples.length;
};
const quarters = [0, 1].map((side) => [0, 1, 2, 3].map((quarter) => meanOfQuarter(quarter, side)));
console.log({
  troubles,
  messages,
  descriptors,
  'MB by quarter': quarters.map((means) => means.map((mean) => Number(mean.toFixed(1)))),
  violations: violations.slice(0, 20),
});

const checks = {
  'nothing duplicated, reordered, corrupted or lost unreported': violations.length === 0,
  'memory is flat after warm-up': quarters.every(
    (means) => Math.max(means[2], means[3]) <= MOST_GROWTH * means[1],
  ),
  'descriptors are back where they began': descriptors.end.every(
    (count, side) => count <= descriptors.start[side],
  ),
  'both gateways exit 0': exitCodes.every((code) => code === 0),
};
for (const [check, met] of Object.entries(checks)) verdict(check, met);
process.exit(Object.values(checks).every(Boolean) ? 0 : 1);
