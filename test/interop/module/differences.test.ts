// The same scripts on LapbModule and on the kernel's module. They agree, or differ exactly as differences.txt says.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { LinuxPeer } from '../linux-peer/peer.js';
import { INSTANT, type Script, TIMED } from './scripts.js';
import { type Start, kernel, ours, run } from './subjects.js';

const read = (path: string): string => readFileSync(new URL(path, import.meta.url), 'utf8');
const listed = read('differences.txt');
const differences = new Map(
  Array.from(listed.matchAll(/^(.+)\n {2}ours +(.+)\n {2}linux +(.+)$/gm), ([, name, ours, linux]) => [
    name,
    { ours, linux },
  ]),
);

let peer: LinuxPeer;
let linux: Start;
beforeAll(async () => {
  peer = await LinuxPeer.boot();
  linux = kernel(peer);
});
afterAll(() => peer?.close());

async function compare(script: Script): Promise<void> {
  for (const mode of script.modes) {
    const outcome = { ours: await run(ours, script, mode), linux: await run(linux, script, mode) };
    const agreement = { ours: outcome.linux, linux: outcome.linux };
    expect(outcome, `in mode ${mode}`).toEqual(differences.get(script.name) ?? agreement);
  }
}

test.each(INSTANT)('from state $name', compare);
test.concurrent.each(TIMED)('from state $name', compare);

test('each listed difference is one, and belongs to one script', () => {
  for (const [name, outcome] of differences) {
    expect(outcome.ours).not.toBe(outcome.linux);
    expect(
      [...INSTANT, ...TIMED].filter((script) => script.name === name),
      name,
    ).toHaveLength(1);
  }
});

test('the table in docs/library.md has a row for each kind of difference, and no other', () => {
  const table = read('../../../docs/library.md').split('## Differences from Linux')[1];
  const rows = Array.from(table.matchAll(/^\| (.+?) +\|/gm), ([, title]) => title).slice(2);
  expect(rows).toEqual(Array.from(listed.matchAll(/^# (.+)\n\d/gm), ([, title]) => title));
});
