import { readFileSync } from 'node:fs';

export interface Panel {
  id: number;
  type: string;
  title: string;
  description?: string;
  datasource?: { uid: string };
  gridPos: { x: number; y: number; w: number; h: number };
  fieldConfig?: { defaults: { unit?: string } };
  targets?: { expr: string; instant?: boolean }[];
}

export function readDashboard(name: string): {
  uid: string;
  panels: Panel[];
  templating: { list: { name: string }[] };
} {
  return JSON.parse(readFileSync(`dashboards/${name}.json`, 'utf8'));
}

/** Fills in a query's variables, as Grafana would. */
export function interpolate(query: string, variables: Record<string, string>) {
  const all: Record<string, string> = {
    job: '.+',
    instance: '.+',
    __rate_interval: '10s',
    __range: '5m',
    ...variables,
  };
  return query.replace(/\$([a-z_]+)/g, (whole, name) => all[name] ?? whole);
}
