// A thousand links: idle, full, beside a hundred, and being scraped.
import { execFile } from 'node:child_process';
import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { cleanUp } from '../support/cleanup.js';
import { TestGateway, ptyPair } from '../support/gateway.js';
import { megabytes } from '../support/usage.js';
import { TCP_SERVICE, clientsOf, countArrivals, flood, lines, measure, percent } from './load.js';
import { print, progress, quantile, verdict } from './report.js';

/** Two rounds of idle polls. */
const SECONDS = 30;
const WARM_UP_MS = 5000;
const FRAME_MS = 144;
const PROBE = fileURLToPath(new URL('probe.ts', import.meta.url));
const slowLinks = (count: number) => lines(count / 2, { speed: 9600 });

export async function idle(): Promise<void> {
  progress('starting 1,000 links');
  const startedMs = Date.now();
  const gateway = await TestGateway.start({ links: slowLinks(1000) });
  await gateway.up();
  const upSeconds =
    (Math.max(...(await gateway.links()).map(({ since }) => Date.parse(since))) - startedMs) / 1000;
  await sleep(WARM_UP_MS);
  progress(`idle for ${SECONDS} s`);
  const usage = await measure(gateway.child.pid!, () => 0, SECONDS);
  print([
    ['links', 'all up after', 'CPU', 'MB', 'peak MB'],
    [
      1000,
      `${upSeconds.toFixed(1)} s`,
      percent(usage.cpu, 2),
      ...[megabytes(gateway.child.pid!), usage.megabytes].map(Math.round),
    ],
  ]);
  verdict('all up within 5 s', upSeconds < 5);
  verdict('under 2% of a core', usage.cpu < 0.02);
  verdict('under 250 MB', usage.megabytes < 250);
}

/** If `busy`, every link named `l…` sends all that it can. */
async function start(links: object, busy: boolean) {
  const gateway = await TestGateway.start({ links });
  await gateway.up();
  const clients = await clientsOf(gateway, (name) => name.startsWith('l'));
  const flooding = busy ? [...clients.values()] : [];
  const count = countArrivals(flooding);
  // Real lines are not in step, so the starts are spread over the time of one frame.
  flooding.forEach((client, index) => setTimeout(() => flood(client), (FRAME_MS * index) / flooding.length));
  await sleep(WARM_UP_MS);
  return { gateway, count };
}

export async function full(): Promise<void> {
  const runs = [];
  for (const links of [100, 1000]) {
    progress(`${links} links, full both ways at 9,600 bit/s, for ${SECONDS} s`);
    const { gateway, count } = await start(slowLinks(links), true);
    const usage = await measure(gateway.child.pid!, count, SECONDS);
    const scrape = await gateway.scrape();
    const [retransmits, timeouts] = ['retransmits', 't1_timeouts'].map((name) =>
      scrape.sum(`lapb_${name}_total`),
    );
    runs.push({ links, ...usage, retransmits, timeouts });
    await cleanUp();
  }
  print([
    ['links', 'messages/s', 'CPU', 'CPU µs each', 'peak MB', 'MB a link', 'retransmits', 'T1 timeouts'],
    ...runs.map((run) => [
      ...[run.links, Math.round(run.perSecond), percent(run.cpu), run.microsecondsEach.toFixed(1)],
      ...[Math.round(run.megabytes), (run.megabytes / run.links).toFixed(2), run.retransmits, run.timeouts],
    ]),
  ]);
  const [hundred, thousand] = runs;
  verdict('no retransmission and no T1 timeout', thousand.retransmits + thousand.timeouts === 0);
  verdict('CPU per message does not grow', thousand.microsecondsEach <= hundred.microsecondsEach);
  verdict('memory per link does not grow', thousand.megabytes / 1000 <= hundred.megabytes / 100);
}

/** Resolves to the milliseconds that it took. */
function scrapeOnce(url: string): Promise<number> {
  const startedMs = performance.now();
  return new Promise((resolve, reject) => {
    get(`${url}/metrics`, (response) =>
      response.resume().on('end', () => resolve(performance.now() - startedMs)),
    ).on('error', reject);
  });
}

/** The delays of a probe that one more line carries every millisecond. */
async function probe(busy: boolean, scraping: boolean, { gateway, count }) {
  const ends = await Promise.all(
    ['probea', 'probeb'].map(async (end) => (await gateway.link(end)).service.address),
  );
  const name = `${busy ? 'full' : 'idle'}, ${scraping ? 'scraped' : 'not scraped'}`;
  progress(`1,000 links ${name}, for ${SECONDS} s`);
  const scrapes: Promise<number>[] = [];
  const timer = setInterval(() => scraping && scrapes.push(scrapeOnce(gateway.url)), 1000);
  const usage = measure(gateway.child.pid!, count, SECONDS);
  const { stdout } = await promisify(execFile)(process.execPath, [
    ...process.execArgv,
    PROBE,
    ...ends,
    `${SECONDS}`,
  ]);
  const delaysMs: number[] = JSON.parse(stdout);
  clearInterval(timer);
  const row = [
    name,
    ...[0.5, 0.99, 1].map((share) => quantile(delaysMs, share).toFixed(1)),
    `${delaysMs.filter((ms) => ms > 20).length} of ${delaysMs.length}`,
    percent((await usage).cpu),
    scraping ? Math.round(quantile(await Promise.all(scrapes), 0.5)) : '',
  ];
  return { name, scraping, row, worstMs: quantile(delaysMs, 1) };
}

export async function scrape(): Promise<void> {
  const runs = [];
  for (const busy of [false, true]) {
    const rig = await start({ ...slowLinks(1000), ...ptyPair('probe', TCP_SERVICE) }, busy);
    for (const scraping of [false, true]) runs.push(await probe(busy, scraping, rig));
    await cleanUp();
  }
  const heading = [
    'probe delay, ms',
    'median',
    '99th percentile',
    'worst',
    'over 20 ms',
    'CPU',
    'ms a scrape',
  ];
  print([heading, ...runs.map(({ row }) => row)]);
  for (const { name, scraping, worstMs } of runs)
    if (scraping) verdict(`${name}: no probe over 20 ms`, worstMs <= 20);
}
