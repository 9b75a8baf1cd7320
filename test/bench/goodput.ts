// Goodput through real gateways and the Linux kernel, as a share of what each line of scenarios.json can carry.
import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { LinuxPeer } from '../interop/linux-peer/peer.js';
import { cleanUp, onCleanUp } from '../support/cleanup.js';
import { until } from '../support/until.js';
import { type Scenario, lineLimit, wire } from '../support/wire.js';
import { chart } from './chart.js';
import { percent } from './load.js';
import { print, progress, verdict } from './report.js';
import { linuxStations, ourStations } from './stations.js';

const SECONDS = 30;
const WARM_UP_MS = 2000;
const SCENARIOS: Scenario[] = JSON.parse(readFileSync(new URL('scenarios.json', import.meta.url), 'utf8'));
const CLEAN = SCENARIOS.filter(({ bitErrorRate }) => bitErrorRate === 0);
const PAIRINGS = ['Linux to Linux', 'ours to Linux', 'Linux to ours', 'ours to ours'];
/** Ours to ours: one way, and both ways. */
const TARGETS = { '64k noisy': [0.92, 0.88], '64k very noisy': [0.68, 0.6], 'satellite noisy': [0.85, 0.8] };
const CLEAN_TARGET = [0.97, 0.93];

/** All the lines side by side. The DTE is the first of the pairing, and the one that sends one way. */
async function round(
  pairing: string,
  bothWays: boolean,
  scenarios: Scenario[],
  peer?: LinuxPeer,
  midway = () => {},
) {
  progress(`${pairing}, ${bothWays ? 'both ways' : 'one way'}`);
  const wires = await Promise.all(scenarios.map((scenario) => wire(0, 0, scenario)));
  for (const { close } of wires) onCleanUp(close);
  const sides = [];
  for (const [side, kind] of pairing.split(' to ').entries()) {
    const attachments = scenarios.map((scenario, index) => ({
      scenario,
      wirePort: side === 0 ? wires[index].sideA : wires[index].sideB,
      srej: pairing === 'ours to ours' && scenario.name.startsWith('satellite'),
    }));
    const role = side === 0 ? 'dte' : 'dce';
    sides.push(
      await (kind === 'ours' ? ourStations(role, attachments) : linuxStations(peer!, role, attachments)),
    );
  }
  const pairs = scenarios.map((_, index) => sides.map(({ stations }) => stations[index]));
  for (const [dte, dce] of pairs) {
    [dte.onReceived, dce.onReceived] = [dce.delivered, dte.delivered];
    dte.send();
    if (bothWays) dce.send();
  }
  await until(() => pairs.every(([dte, dce]) => dce.received > 0 && (!bothWays || dte.received > 0)));
  await sleep(WARM_UP_MS);

  const totals = () => pairs.map(([dte, dce]) => (dte.received + dce.received) / (bothWays ? 2 : 1));
  const [before, startedMs] = [totals(), performance.now()];
  await sleep(500 * SECONDS);
  midway();
  await sleep(500 * SECONDS);
  const seconds = (performance.now() - startedMs) / 1000;
  const shares = totals().map(
    (total, index) => (total - before[index]) / seconds / lineLimit(scenarios[index]),
  );
  const links = (await Promise.all(sides.map(({ gateway }) => gateway?.links() ?? []))).flat();
  const clean = links.filter(({ name }) => scenarios[name.slice(1)].bitErrorRate === 0);
  await cleanUp();
  return { shares, cleanRetransmits: clean.reduce((sum, { retransmits }) => sum + retransmits, 0) };
}

async function compare(pairings: string[], peer?: LinuxPeer): Promise<Record<string, number[]>[]> {
  const results: Record<string, number[]>[] = [{}, {}];
  let cleanRetransmits = 0;
  for (const [ways, result] of results.entries()) {
    for (const pairing of pairings) {
      const measured = await round(pairing, ways === 1, SCENARIOS, peer);
      result[pairing] = measured.shares;
      cleanRetransmits += measured.cleanRetransmits;
    }
    print([
      [ways === 0 ? 'One way' : 'Both ways', ...pairings],
      ...SCENARIOS.map(({ name }, index) => [
        name,
        ...pairings.map((pairing) => percent(result[pairing][index], 1)),
      ]),
    ]);
  }
  const slowing = CLEAN.map((scenario) => ({ ...scenario }));
  progress('the delay of the clean lines triples midway');
  const tripled = await round('ours to ours', true, slowing, peer, () =>
    slowing.forEach((line) => (line.delayMs *= 3)),
  );

  for (const [index, { name }] of SCENARIOS.entries()) {
    const target = TARGETS[name] ?? CLEAN_TARGET;
    const met = results.every((result, ways) => result['ours to ours'][index] >= target[ways]);
    verdict(`${name}: ${percent(target[0])} one way, ${percent(target[1])} both ways`, met);
  }
  verdict('no retransmission on a clean line', cleanRetransmits === 0);
  verdict('nor when its delay triples', tripled.cleanRetransmits === 0);
  return results;
}

/** Needs no Linux peer. */
export async function ownGoodput(): Promise<void> {
  await compare(['ours to ours']);
}

export async function goodput(chartFile?: string): Promise<void> {
  progress('booting the Linux peer');
  const peer = await LinuxPeer.boot();
  const results = await compare(PAIRINGS, peer).finally(() => peer.close());
  const mixed = results.flatMap((result) => [result['ours to Linux'], result['Linux to ours']]);
  verdict(
    'clean lines with Linux: 90%',
    mixed.every((shares) => CLEAN.every((line) => shares[SCENARIOS.indexOf(line)] >= 0.9)),
  );
  if (chartFile)
    writeFileSync(
      chartFile,
      chart(
        SCENARIOS.map(({ name }) => name),
        results,
      ),
    );
}
