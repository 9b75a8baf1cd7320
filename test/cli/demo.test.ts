import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, temporaryFolder } from '../support/gateway.js';
import { Scrape } from '../support/scrape.js';
import { until } from '../support/until.js';
import { lastScreen, launch, takenPort } from './support.js';

const ownFolders = () => ({ TMPDIR: temporaryFolder(), XDG_RUNTIME_DIR: '' });

test.each([
  { lines: 24, args: [] },
  { lines: 4, args: ['--lines', '4'] },
])('$lines lines carry traffic, and trouble shows on the bad ones only', async ({ lines, args }) => {
  const env = ownFolders();
  const demo = launch(['demo', '--listen', '127.0.0.1:0', ...args], { env, terminal: true });
  const [url] = await demo.printed(/http:\S+\/metrics/);
  const scrape = async () => new Scrape(await (await fetch(url)).text());
  const linksWith = (metrics: Scrape, name: string, labels = {}) =>
    metrics
      .find(name, labels)
      .filter(({ value }) => value > 0)
      .map((series) => series.labels.link);
  const all = linksWith(await scrape(), 'lapb_link_info');
  const named = (pattern: RegExp) => all.filter((name) => pattern.test(name));
  expect(all).toHaveLength(lines);
  expect(['noisy', 'dying', 'miswired'].filter((word) => named(new RegExp(word)).length === 0)).toEqual([]);

  // Frames that were on their way as the dying line was cut may be sent again.
  const symptoms = (metrics: Scrape) => {
    const butDying = (name: string) => linksWith(metrics, name).filter((link) => !link.endsWith('dying'));
    return {
      traffic: linksWith(metrics, 'lapb_payload_received_bytes_total'),
      retransmits: butDying('lapb_retransmits_total'),
      rejSent: butDying('lapb_rej_sent_total'),
      rejReceived: butDying('lapb_rej_received_total'),
      n2Failures: linksWith(metrics, 'lapb_n2_failures_total'),
      sameRole: linksWith(metrics, 'lapb_link_fault', { cause: 'same_role' }),
    };
  };
  await expect
    .poll(async () => symptoms(await scrape()), { timeout: 40_000, interval: 250 })
    .toEqual({
      traffic: named(/(?<!miswired)$/),
      retransmits: named(/noisy/),
      rejSent: named(/noisy/),
      rejReceived: named(/noisy/),
      n2Failures: named(/dying|miswired/),
      sameRole: named(/miswired/),
    });

  for (const [name, labels] of [
    ['x25_circuits_active', {}],
    ['x25_calls_total', { direction: 'incoming' }],
    ['x25_calls_total', { direction: 'outgoing' }],
    ['x25_clears_total', { cause: 'dte_originated' }],
    ['x25_clears_total', { cause: 'not_obtainable' }],
  ] as const) {
    await until(async () => linksWith(await scrape(), name, labels).includes('frankfurt-1'));
  }

  await until(() => lastScreen(demo.text()).some((line) => line.startsWith('  same_role: ')));
  const screen = lastScreen(demo.text());
  expect(screen.length).toBeLessThan(24);
  expect(screen.filter((line) => line.length > 80)).toEqual([]);
  expect(JSON.parse((await cli(['status', '--json'], env)).stdout).links).toHaveLength(lines);
  expect(await demo.stop()).toBe(0);
  expect(demo.stderr).toBe('');
  expect(readdirSync(env.TMPDIR)).toEqual([]);
});

test('a demo of one line stops by itself after --seconds', async () => {
  const env = ownFolders();
  const { code, stdout } = await cli(
    ['demo', '--listen', '127.0.0.1:0', '--lines', '1', '--seconds', '1'],
    env,
  );
  expect(code).toBe(0);
  expect(stdout).toMatch(/^frankfurt-1 /m);
  expect(readdirSync(env.TMPDIR)).toEqual([]);
});

test('a demo that cannot start says why, and leaves nothing', async () => {
  const env = ownFolders();
  const args = ['demo', '--listen', (await takenPort()).address];
  const failure = (message: RegExp) => ({ code: 1, stdout: '', stderr: expect.stringMatching(message) });
  expect(await cli(args, env)).toEqual(failure(/^HTTP: .*in use.*\n$/));
  expect(await cli(args, { ...env, TMPDIR: join(env.TMPDIR, 'none') })).toEqual(
    failure(/^Cannot make a folder.*\n$/),
  );
  expect(readdirSync(env.TMPDIR)).toEqual([]);
});
