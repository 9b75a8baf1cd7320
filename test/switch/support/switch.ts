// A switch with no links, in this process, on real sockets.
import { join } from 'node:path';
import { pino } from 'pino';
import { parseConfig } from '../../../src/config/load.js';
import { Switch } from '../../../src/switch/switch.js';
import { CLEAR_CAUSE_LABELS } from '../../../src/x25/words.js';
import { onCleanUp } from '../../support/cleanup.js';
import { temporaryFolder } from '../../support/gateway.js';

export async function startSwitch(x25: object) {
  const folder = temporaryFolder();
  const logs: Record<string, unknown>[] = [];
  const exchange = new Switch(pino({}, { write: (line) => logs.push(JSON.parse(line)) }));
  onCleanUp(() => exchange.stop().then(() => exchange.close()));
  const apply = async (section: object) => {
    const links = { unused: { line: { type: 'pty', path: './unused' }, service: { type: 'echo' } } };
    const text = JSON.stringify({ links, x25: { xot: { listen: './xot' }, ...section } });
    const { config, problems } = parseConfig(text, join(folder, 'gateway.yaml'));
    if (!config) throw new Error(JSON.stringify(problems));
    await exchange.apply(config);
  };
  await apply(x25);
  const counts = exchange.counts.get('(xot)')!;
  return {
    exchange,
    apply,
    logs,
    counts,
    path: (name: string) => join(folder, name),
    xot: join(folder, 'xot'),
    calls: () => logs.filter(({ msg }) => msg === 'Call cleared'),
    clears: (cause: string) => counts.clears[CLEAR_CAUSE_LABELS.indexOf(cause)],
  };
}
