// npm run bench -- [PART…] [--chart FILE]
import { cpus, release } from 'node:os';
import { parseArgs } from 'node:util';
import { cleanUp } from '../support/cleanup.js';
import { cost, workers } from './cost.js';
import { goodput, ownGoodput } from './goodput.js';
import { latency } from './latency.js';
import { leaks } from './leaks.js';
import { full, idle, scrape } from './thousand.js';
import { run as x25 } from './x25.js';

const { values, positionals } = parseArgs({ allowPositionals: true, options: { chart: { type: 'string' } } });

const PARTS: Record<string, [about: string, run: () => Promise<unknown>]> = {
  cost: ['64 saturated lines, beside a bare serialport echo', cost],
  workers: ['one worker against two', workers],
  latency: ['one message on an idle line, beside socat', latency],
  idle: ['1,000 idle links', idle],
  full: ['100 and 1,000 full links', full],
  scrape: ['1,000 links scraped every second', scrape],
  x25: ['4,095 circuits on one link, and 20,000 calls over XOT', x25],
  leaks: ['what reopened lines, clients, reloads and dead workers leave behind', leaks],
  diagnosis: ['how soon each miswiring shows its cause', () => import('./diagnosis.js')],
  framing: ['encoding and decoding a frame', () => import('./framing.js')],
  goodput: ['six lines, between us and Linux', () => goodput(values.chart)],
  'own-goodput': ['six lines, between two of ours, which needs no Linux peer', ownGoodput],
};

const chosen =
  positionals.length > 0 ? positionals : Object.keys(PARTS).filter((name) => name !== 'own-goodput');
if (!chosen.every((name) => name in PARTS)) {
  console.error(
    ['The parts are:', ...Object.entries(PARTS).map(([name, [about]]) => `  ${name}: ${about}`)].join('\n'),
  );
  process.exit(2);
}

process.on('SIGINT', () => cleanUp().finally(() => process.exit(130)));
console.log(`${cpus().length} × ${cpus()[0].model}, Linux ${release()}, Node.js ${process.version}`);
for (const name of chosen) {
  const [about, run] = PARTS[name];
  console.log(`\n== ${name}: ${about}`);
  try {
    await run();
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
  }
  await cleanUp();
}
process.exit();
