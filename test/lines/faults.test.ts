import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { isIdle } from '../../src/framing/sync.js';
import { FAULTS } from '../../src/lapb/diagnosis/faults.js';
import { FLAG, pack } from '../framing/reference.js';
import { CAUSES, MISWIRINGS, miswire } from './miswirings.js';

test('each miswiring between two gateways shows its cause, logs no repeat, and clears when mended', async () => {
  const pair = await miswire({ t1: '1500ms', n2: 100 });
  const wanted = CAUSES.flatMap((cause) => MISWIRINGS[cause].shownBy.map((side) => ({ side, cause })));
  const shown = async () => {
    const scrapes = { near: await pair.near.scrape(), far: await pair.far.scrape() };
    return Object.entries(scrapes).flatMap(([side, scrape]) =>
      scrape.find('lapb_link_fault').map(({ labels }) => `${side} ${labels.link}: ${labels.cause}`),
    );
  };

  const unseen = new Set(wanted.map(({ side, cause }) => `${side} ${cause}: ${cause}`));
  async function look() {
    for (const one of await shown()) unseen.delete(one);
    // This cause lapses, perhaps before a busy machine has let us look.
    if ([...unseen].join().includes('frame_too_long')) await pair.sendLong('frame_too_long');
    return [...unseen];
  }
  await expect.poll(look, { timeout: 40_000 }).toEqual([]);
  for (const { side, cause } of wanted) {
    const msg = cause === 'line_down' ? expect.stringMatching(/no such device: plug it in/) : FAULTS[cause];
    const changes = () =>
      pair[side].logs.filter(({ link, fault, cleared }) => link === cause && (fault || cleared));
    await expect.poll(changes).toContainEqual(expect.objectContaining({ level: 40, fault: cause, msg }));
    expect(changes().filter((line, index, all) => line.msg === all[index - 1]?.msg)).toEqual([]);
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
