import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { files } from '../../scripts/dashboards/files.js';
import { readDashboard } from './dashboards.js';

const read = (path: string) => readFileSync(path, 'utf8');

describe.each(['fleet', 'link'])('the %s dashboard', (name) => {
  const { panels, templating } = readDashboard(name);
  const queries = panels.flatMap(({ targets = [] }) => targets.map(({ expr }) => expr));

  test('is what `npm run dashboards` writes', () => {
    expect(read(`dashboards/${name}.json`)).toBe(files[`${name}.json`]);
  });

  test('has panels that tile the grid, each with its own id', () => {
    const cells = panels.flatMap(({ gridPos: { x, y, w, h } }) =>
      Array.from({ length: w * h }, (_, n) => (y + Math.floor(n / w)) * 24 + x + (n % w)),
    );
    expect(cells.toSorted((a, b) => a - b)).toEqual([...cells.keys()]);
    expect(new Set(panels.map(({ id }) => id)).size).toBe(panels.length);
  });

  test('explains every panel, and lets the reader choose its data source', () => {
    const text = expect.stringMatching(/\w/);
    for (const panel of panels.filter(({ type }) => type !== 'row')) {
      expect(panel).toMatchObject({
        title: text,
        description: text,
        datasource: { uid: '${datasource}' },
        fieldConfig: { defaults: { unit: text } },
      });
    }
  });

  test('uses only variables that it has', () => {
    const known = ['__rate_interval', '__range', ...templating.list.map(({ name }) => name)];
    for (const [, variable] of queries.join().matchAll(/\$([a-z_]+)/g)) expect(known).toContain(variable);
  });

  test('narrows every selector to the chosen gateways, and reads counters only as rates', () => {
    const selectors = [...queries.join().matchAll(/(\w+\()?\b((?:lapb|x25|process)_\w+|up)\b(\{.*?\})?/g)];
    expect(selectors.length).toBeGreaterThan(queries.length);
    for (const [, caller, metric, matchers] of selectors) {
      expect(matchers, metric).toContain('job=~"$job", instance=~"$instance"');
      if (name === 'link') expect(matchers, metric).toContain('link="$link"');
      if (metric!.endsWith('_total')) expect(caller, metric).toMatch(/^(rate|increase)\($/);
    }
  });
});

test('the fleet dashboard leads to the link dashboard', () => {
  expect(read('dashboards/fleet.json')).toContain(`"/d/${readDashboard('link').uid}?`);
});

test('every alert has its section in the runbook', () => {
  const { groups } = parse(read('config/prometheus/alerts.yml'));
  const rules: { alert: string; annotations: { runbook: string } }[] = groups.flatMap(
    (group: { rules: unknown }) => group.rules,
  );
  expect(read('docs/runbook.md').match(/(?<=^## )\w+/gm)).toEqual(rules.map(({ alert }) => alert));
  for (const { alert, annotations } of rules)
    expect(annotations.runbook).toBe(`docs/runbook.md#${alert.toLowerCase()}`);
});

test('the Compose file mounts what exists, and publishes on loopback only', () => {
  const services = Object.values<{ volumes: string[]; ports?: string[] }>(
    parse(read('config/compose/compose.yml')).services,
  );
  const sources = services.flatMap(({ volumes }) => volumes.map((volume) => volume.split(':')[0]));
  expect(sources.filter((source) => !existsSync(`config/compose/${source}`))).toEqual([]);
  for (const port of services.flatMap(({ ports = [] }) => ports)) expect(port).toMatch(/^127\.0\.0\.1:/);
});
