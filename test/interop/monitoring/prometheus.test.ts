// A real Prometheus scrapes the demo, with the configuration and the rules that we ship.
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { interpolate, readDashboard } from '../../monitoring/dashboards.js';
import { freeAddress, serve } from './programs.js';

const folder = mkdtempSync(join(tmpdir(), 'lapb-prometheus-'));
const stops: (() => Promise<unknown>)[] = [];
const read = (path: string) => readFileSync(path, 'utf8');
let gateway: string;
let prometheus: string;

beforeAll(async () => {
  gateway = await freeAddress();
  const demo = [
    'dist/src/cli/main.js',
    'demo',
    '--listen',
    gateway,
    '--socket',
    join(folder, 'control.sock'),
    '--seconds',
    '900',
  ];
  stops.push(await serve(process.execPath, demo, `http://${gateway}/-/ready`));

  prometheus = await freeAddress();
  const config = read('config/prometheus/prometheus.yml')
    .replace('127.0.0.1:9825', gateway)
    .replaceAll('15s', '1s');
  writeFileSync(join(folder, 'prometheus.yml'), config);
  copyFileSync('config/prometheus/alerts.yml', join(folder, 'alerts.yml'));
  const flags = [
    '--config.file=prometheus.yml',
    '--storage.tsdb.path=data',
    `--web.listen-address=${prometheus}`,
  ];
  stops.push(await serve('prometheus', flags, `http://${prometheus}/-/ready`, { cwd: folder }));
  while ((await ask('lapb_link_up')).length === 0) await setTimeout(200);
});

afterAll(async () => {
  await Promise.all(stops.map((stop) => stop()));
  rmSync(folder, { recursive: true });
});

interface Series {
  metric: Record<string, string>;
  values: [time: number, value: string][];
}

/** Over the last minute, or else now. */
async function ask(query: string, instant = true): Promise<Series[]> {
  const end = Date.now() / 1000;
  const body = new URLSearchParams({ query, start: `${instant ? end : end - 60}`, end: `${end}`, step: '2' });
  const answer = await (
    await fetch(`http://${prometheus}/api/v1/query_range`, { method: 'POST', body })
  ).json();
  expect(answer, query).toMatchObject({ status: 'success' });
  return answer.data.result;
}

const linksOf = async (query: string) =>
  [...new Set((await ask(query)).map(({ metric }) => metric['link']!))].sort();
const scrape = async () => (await fetch(`http://${gateway}/metrics`)).text();
const patiently = { timeout: 150_000, interval: 1000 };

test('the dying line raises its alert', async () => {
  await expect
    .poll(() => linksOf('ALERTS{alertname="LapbN2Failures", alertstate="firing"}'), patiently)
    .toEqual([expect.stringMatching(/dying/)]);
});

test('the fleet dashboard names the bad lines and no other', async () => {
  const table = readDashboard('fleet').panels.find(({ title }) => title === 'Needs attention')!;
  const bad = await linksOf('lapb_link_up{link=~".*(dying|noisy|miswired).*"}');
  await expect.poll(() => linksOf(interpolate(table.targets![0]!.expr, {})), patiently).toEqual(bad);
});

describe.each(['fleet', 'link'])('the %s dashboard', (name) => {
  const { panels } = readDashboard(name);

  test('gets numbers from every query of every panel', async () => {
    let empty = panels.flatMap(({ targets = [] }) => targets);
    const stillEmpty = async () => {
      for (const link of name === 'link' ? await linksOf('lapb_link_up') : ['']) {
        const answers = await Promise.all(
          empty.map(({ expr, instant }) => ask(interpolate(expr, { link }), instant ?? false)),
        );
        empty = empty.filter(
          (_, index) =>
            !answers[index]!.some(({ values }) => values.some(([, value]) => Number.isFinite(+value))),
        );
      }
      return empty.map(({ expr }) => expr);
    };
    await expect.poll(stillEmpty, patiently).toEqual([]);
  });
});

// A query with `or` has data even if one of its names is wrong.
test.each(['dashboards/fleet.json', 'dashboards/link.json', 'config/prometheus/alerts.yml'])(
  '%s names only metrics that exist',
  async (file) => {
    const exported = new Set((await scrape()).match(/^\w+/gm));
    const used = read(file).match(/\b(lapb|x25|process)_\w+/g)!;
    expect(used.filter((name) => !exported.has(name))).toEqual([]);
  },
);

test('promtool has no finding in a scrape', async () => {
  const result = spawnSync('promtool', ['check', 'metrics'], { input: await scrape(), encoding: 'utf8' });
  expect(result).toMatchObject({ status: 0, stdout: '', stderr: '' });
});

test('docs/monitoring.md lists exactly the metrics of a scrape, with their labels', async () => {
  const text = await scrape();
  const exported = text.match(/(?<=^# TYPE )(lapb|x25)_\w+/gm)!.map((name) => {
    const labels = new RegExp(`^${name}(?:_sum)?\\{(.*)\\}`, 'm').exec(text)?.[1]?.match(/\w+(?==")/g) ?? [];
    const others = labels.filter((label) => label !== 'link');
    return others.length > 0 ? `${name}{${others.join()}}` : name;
  });
  const rows = read('docs/monitoring.md').match(/^\| `(lapb|x25)_.*?\|/gm)!;
  expect(
    rows
      .join()
      .match(/(?<=`)\w[^`]*(?=`)/g)!
      .sort(),
  ).toEqual(exported.sort());
});
