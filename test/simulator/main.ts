// npm run simulate -- [--seeds N] [--seed S]: N seeds from S on. A seed given alone is replayed frame by frame.
import { parseArgs } from 'node:util';
import { type Outcome, simulate } from './simulate.js';

const FAILURES_SHOWN = 20;

const { values } = parseArgs({ options: { seeds: { type: 'string' }, seed: { type: 'string' } } });
const replays = values.seed !== undefined && values.seeds === undefined;
const first = Number(values.seed ?? 1);
const count = Number(values.seeds ?? (replays ? 1 : 10_000));
if (!Number.isSafeInteger(first) || !Number.isSafeInteger(count) || count < 1) {
  console.error('--seed takes a whole number, and --seeds one above 0');
  process.exit(2);
}

const totals: Outcome = { delivered: 0, retransmitted: 0, discarded: 0, excused: 0 };
let failures = 0;
for (let done = 1; done <= count; done++) {
  try {
    const outcome = simulate(first + done - 1, replays ? console.log : undefined);
    for (const key of Object.keys(totals) as (keyof Outcome)[]) totals[key] += outcome[key];
  } catch (error) {
    if (++failures <= FAILURES_SHOWN) console.log((error as Error).message);
  }
  if (done % 10_000 === 0 && done < count) console.log(`${done} seeds, ${failures} failed`);
}
console.log(`${count} seeds, ${failures} failed, ${totals.excused} lost a message in LAPB's blind spot`);
console.log(
  `${totals.delivered} delivered, ${totals.retransmitted} sent again, ${totals.discarded} discarded`,
);
process.exitCode = failures > 0 ? 1 : 0;
