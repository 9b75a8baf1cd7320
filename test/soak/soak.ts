// Two real gateways, 48 lines between them, checked traffic both ways, and everything that can go wrong.
import { setTimeout as sleep } from 'node:timers/promises';
import { onCleanUp } from '../support/cleanup.js';
import { TestGateway, messages, temporaryFolder } from '../support/gateway.js';
import { below, pick, seeded } from '../support/random.js';
import { until } from '../support/until.js';
import { descriptors, megabytes } from '../support/usage.js';
import { Cable } from './cable.js';
import { Ledger } from './ledger.js';
import { User } from './user.js';

const TICK_MS = 50;
const SAMPLES_A_LOG_LINE = 30;

export interface SoakOptions {
  readonly seconds: number;
  readonly seed: number;
  readonly lines?: number;
  /** The mean time between two misfortunes. */
  readonly troubleEveryMs?: number;
  readonly log?: (text: string) => void;
}

export async function soak({ seconds, seed, lines = 48, troubleEveryMs = 500, log = () => {} }: SoakOptions) {
  const random = seeded(seed);
  const names = Array.from({ length: lines }, (_, index) => `l${index}`);
  const hasEvents = (name: string) => names.indexOf(name) % 2 === 1;
  const folders = [temporaryFolder(), temporaryFolder()];
  /** `changed` is one link whose settings differ, and an extra link beside it. */
  const configOf = (side: number, changed?: string) => {
    const links = names.map((name, index) => [
      name,
      {
        line: { type: side === 0 ? 'pty' : 'serial', path: `./${name}.pty`, speed: 115_200 },
        service: messages(name, { events: hasEvents(name) }),
        role: side === 0 ? 'dce' : 'dte',
        ...(index % 3 === 0 && { modulo: 128, window: 60, srej: index % 6 === 0 }),
        ...{ t1: '1s', n2: name === changed ? 5 : 4, max_payload: 300 },
      },
    ]);
    if (changed)
      links.push([
        `extra-${changed}`,
        { line: { type: 'pty', path: './extra' }, service: messages('extra') },
      ]);
    return { workers: 2, links: Object.fromEntries(links) };
  };
  const start = (side: number) =>
    TestGateway.start(configOf(side), { folder: folders[side], saboteur: true });
  const gateways = [await start(0)];
  const cables = names.map(
    (name) => new Cable(`${folders[0]}/${name}.pty`, `${folders[1]}/${name}.pty`, random),
  );
  onCleanUp(() => Promise.all(cables.map((cable) => cable.close())));
  gateways.push(await start(1));
  const ledgers = names.map((name) => [0, 1].map((side) => new Ledger(`${name} from side ${side}`)));
  const users = names.flatMap((name, index) =>
    [0, 1].map(
      (side) =>
        new User(
          `${folders[side]}/${name}.sock`,
          hasEvents(name),
          ledgers[index][side],
          ledgers[index][1 - side],
        ),
    ),
  );
  onCleanUp(() => users.forEach((user) => user.close()));

  const pids = gateways.map(({ child }) => child.pid!);
  const allLinks = async () => (await Promise.all(gateways.map((gateway) => gateway.links()))).flat();
  /** Waits until every link is up with a client and nothing moves, and then counts descriptors. */
  const settle = async () => {
    let last = '';
    let counts: number[] = [];
    await until(async () => {
      await sleep(2500);
      // Before asking anything, since a question takes a descriptor too.
      counts = pids.map(descriptors);
      const links = await allLinks();
      const before = last;
      last = links.map((link) => `${link.messagesSent} ${link.discarded} ${link.since}`).join();
      return before === last && links.every(({ state, service }) => state === 'connected' && service.client);
    }, 120_000);
    return counts;
  };
  const descriptorsAtStart = await settle();

  const pending = new Set<Promise<unknown>>();
  const forAWhile = (undo: () => void) => sleep(below(random, 8000)).then(undo);
  const TROUBLES: Record<string, [weight: number, happen: () => unknown]> = {
    'clients left': [10, () => pick(random, users).leave()],
    'bursts of noise': [
      4,
      (cable = pick(random, cables)) => ((cable.noise = 0.05), forAWhile(() => (cable.noise = 0))),
    ],
    'lines unplugged': [3, (cable = pick(random, cables)) => (cable.unplug(), forAWhile(() => cable.plug()))],
    reloads: [
      2,
      (side = below(random, 2)) =>
        gateways[side].reload(configOf(side, random() < 0.7 ? pick(random, names) : undefined)),
    ],
    'workers killed': [
      1,
      () => pick(random, gateways).sabotage(pick(random, ['throw', 'exit', 'hang', 'kill'])),
    ],
  };
  const lots = Object.entries(TROUBLES).flatMap(([name, [weight]]) => Array<string>(weight).fill(name));
  const troubles = Object.fromEntries(Object.keys(TROUBLES).map((name) => [name, 0]));
  const memory: number[][] = [];
  const violations = () => ledgers.flat().flatMap((ledger) => ledger.violations);
  const total = (key: keyof ReturnType<Ledger['totals']>) =>
    ledgers.flat().reduce((sum, ledger) => sum + ledger.totals()[key], 0);

  const logProgress = () => {
    const usage = `${memory.at(-1)!.map(Math.round).join(' and ')} MB, ${pids.map(descriptors).join(' and ')} descriptors`;
    log(`${memory.length} s: ${total('arrived')} delivered, ${violations().length} violations, ${usage}`);
    if (violations().length > 0) log(`  such as ${violations()[0]}`);
  };

  const startedMs = performance.now();
  for (let done = 0; done < 1; done = (performance.now() - startedMs) / (1000 * seconds)) {
    for (const user of users) if (random() < 0.5) user.send(1 + below(random, 3));
    if (random() < TICK_MS / troubleEveryMs) {
      const name = pick(random, lots);
      const happening = Promise.resolve(TROUBLES[name][1]()).finally(() => pending.delete(happening));
      pending.add(happening);
      troubles[name]++;
    }
    // Every second, since the thread of a reload comes and goes with 20 MB.
    if (done * seconds >= memory.length) {
      memory.push(pids.map((pid) => megabytes(pid)));
      if (memory.length % SAMPLES_A_LOG_LINE === 0) logProgress();
    }
    await sleep(TICK_MS);
  }
  await Promise.all(pending);
  await Promise.all(gateways.map((gateway, side) => gateway.reload(configOf(side))));
  const descriptorsAtEnd = await settle();

  const links = await allLinks();
  const discardedOn = (name: string) =>
    links.filter((link) => link.name === name).reduce((sum, link) => sum + link.discarded, 0);
  const unreported = names.flatMap((name, index) => {
    const missing = ledgers[index][0].totals().missing + ledgers[index][1].totals().missing;
    return missing > discardedOn(name)
      ? [`${name}: ${missing} are missing, and ${discardedOn(name)} were counted`]
      : [];
  });
  return {
    troubles,
    messages: {
      sent: total('sent'),
      delivered: total('arrived'),
      missing: total('missing'),
      'counted as discarded': names.reduce((sum, name) => sum + discardedOn(name), 0),
      'on connections that were reset': total('unread'),
    },
    violations: [...violations(), ...unreported],
    memory,
    descriptors: { start: descriptorsAtStart, end: descriptorsAtEnd },
    exitCodes: await Promise.all(gateways.map((gateway) => gateway.stop())),
  };
}
