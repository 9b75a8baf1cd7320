import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { isIdle } from '../../src/framing/sync.js';
import { FAULTS, type Fault } from '../../src/lapb/diagnosis/faults.js';
import { FLAG, pack } from '../framing/reference.js';
import { CAUSES, MISWIRINGS, miswire } from './miswirings.js';

test('each miswiring between two gateways shows its cause, logs it once, and clears when mended', async () => {
  const pair = await miswire({ t1: '1500ms', n2: 100 });
  const wanted = CAUSES.flatMap((cause) => MISWIRINGS[cause].shownBy.map((side) => ({ side, cause })));
  const shown = async () => {
    const scrapes = { near: await pair.near.scrape(), far: await pair.far.scrape() };
    return Object.entries(scrapes).flatMap(([side, scrape]) =>
      scrape.find('lapb_link_fault').map(({ labels }) => `${side} ${labels.link}: ${labels.cause}`),
    );
  };
  const linesOf = (side: 'near' | 'far', cause: Fault) =>
    pair[side].logs.filter(({ link, fault }) => link === cause && fault === cause);

  const unseen = new Set(wanted.map(({ side, cause }) => `${side} ${cause}: ${cause}`));
  await expect
    .poll(async () => ((await shown()).forEach((one) => unseen.delete(one)), [...unseen]))
    .toEqual([]);
  for (const { side, cause } of wanted) {
    const msg = cause === 'line_down' ? expect.stringMatching(/no such device: plug it in/) : FAULTS[cause];
    await expect.poll(() => linesOf(side, cause)).toMatchObject([{ level: 40, msg }]);
  }

  await pair.mend();

  await Promise.all([pair.near.up(), pair.far.up()]);
  await expect.poll(shown).toEqual([]);
  expect(pair.near.logs).toContainEqual(expect.objectContaining({ link: 'silent', cleared: 'silent' }));
}, 120_000);

test.each([
  ['ones', '1'],
  ['flags', `${FLAG.slice(3)}${FLAG.slice(0, 3)}`],
  ['flags that share their zeros', FLAG.slice(1)],
])('a synchronous line that idles with %s is not garbled', (_, pattern) => {
  expect(isIdle(pack(pattern.repeat(64)))).toBe(true);
  expect(isIdle(pack(`${pattern.repeat(64)}0001`))).toBe(false);
});

test('docs/troubleshooting.md has a section for each cause', () => {
  const headings = readFileSync('docs/troubleshooting.md', 'utf8').match(/(?<=^## )[a-z_]+$/gm);
  expect(headings).toEqual(Object.keys(FAULTS));
});
