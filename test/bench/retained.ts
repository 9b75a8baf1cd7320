// What a gateway holds, by snapshots of its heaps. `heapUsed` drifts by hundreds of kilobytes as code is compiled.
import { readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { TestGateway } from '../support/gateway.js';
import { until } from '../support/until.js';

export const PROBE_ARGS = ['--import', fileURLToPath(new URL('heap-probe.js', import.meta.url))];

/** The size of everything in a snapshot but code. */
function sizesIn(file: string): number[] {
  const { snapshot, nodes } = JSON.parse(readFileSync(file, 'utf8'));
  rmSync(file);
  const { node_fields: fields, node_types: types } = snapshot.meta;
  const [type, size] = [fields.indexOf('type'), fields.indexOf('self_size')];
  const sizes: number[] = [];
  for (let at = 0; at < nodes.length; at += fields.length)
    if (types[type][nodes[at + type]] !== 'code') sizes.push(nodes[at + size]);
  return sizes;
}

/** Of the main thread and the one worker. The gateway needs `PROBE_ARGS`. */
export async function retained(gateway: TestGateway, anyLink: string) {
  gateway.stderr = '';
  gateway.child.kill('SIGUSR2');
  const files = () => [...gateway.stderr.matchAll(/^snapshot (.+)\n/gm)].map(([, file]) => file);
  await until(() => files().length > 0, 60_000);
  // Asking for a link's status wakes its worker.
  await until(async () => (await gateway.link(anyLink)) && files().length === 2, 60_000);
  const sizes = files().flatMap(sizesIn);
  return { objects: sizes.length, bytes: sizes.reduce((sum, size) => sum + size, 0) };
}
