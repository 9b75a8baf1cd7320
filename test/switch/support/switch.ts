// A switch with no links, in this process, on real sockets.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { Registry } from 'prom-client';
import { onTestFinished } from 'vitest';
import { parseConfig } from '../../../src/config/load.js';
import { Switch } from '../../../src/switch/switch.js';

export async function startSwitch(x25: object) {
  const folder = mkdtempSync(join(tmpdir(), 'switch-'));
  const logs: Record<string, unknown>[] = [];
  const registry = new Registry();
  const exchange = new Switch(pino({}, { write: (line) => logs.push(JSON.parse(line)) }), registry);
  onTestFinished(async () => {
    await exchange.stop();
    exchange.close();
    rmSync(folder, { recursive: true });
  });
  const apply = async (section: object) => {
    const links = { unused: { line: { type: 'pty', path: './unused' }, service: { type: 'echo' } } };
    const text = JSON.stringify({ links, x25: { xot: { listen: './xot' }, ...section } });
    const { config, problems } = parseConfig(text, join(folder, 'gateway.yaml'));
    if (!config) throw new Error(JSON.stringify(problems));
    await exchange.apply(config);
  };
  await apply(x25);
  return {
    exchange,
    apply,
    logs,
    path: (name: string) => join(folder, name),
    xot: join(folder, 'xot'),
    calls: () => logs.filter(({ msg }) => msg === 'Call cleared'),
    metrics: () => registry.metrics(),
  };
}
