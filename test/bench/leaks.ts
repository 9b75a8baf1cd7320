// What each thing that happens over the years leaves on the heaps. The soak's resident memory is too coarse for that.
import { once } from 'node:events';
import { ECHO, KINDS, type LineKind, farEnd, linesUp } from '../lines/support.js';
import { cleanUp } from '../support/cleanup.js';
import { MessageClient } from '../support/client.js';
import { TestGateway, ptyPair, temporaryFolder } from '../support/gateway.js';
import { until } from '../support/until.js';
import { print, progress, verdict } from './report.js';
import { PROBE_ARGS, retained } from './retained.js';

const LINES_A_RELOAD = 50;

interface Repeated {
  readonly rounds: number;
  readonly timesARound?: number;
  /** Returns one round. */
  prepare(gateway: TestGateway): Promise<(round: number) => Promise<unknown>>;
}

const configWith = (links = {}) => ({ workers: 1, links: { ...ptyPair('l'), ...links } });
const plainly = (rounds: number, act: (gateway: TestGateway) => Promise<unknown>): Repeated => ({
  rounds,
  prepare: async (gateway) => () => act(gateway),
});

/** Every reload gives the lines new names, so that their links are removed and added. */
const replacing = (kind: LineKind): Repeated => ({
  rounds: 20,
  timesARound: LINES_A_RELOAD,
  async prepare(gateway) {
    const lines: object[] = [];
    while (lines.length < LINES_A_RELOAD)
      lines.push((await farEnd(kind, gateway.folder, `${lines.length}`)).line);
    return async (round) => {
      const links = lines.map((line, index) => [`r${round}-${index}`, { line, service: ECHO }]);
      const { errors } = await gateway.reload(configWith(Object.fromEntries(links)));
      if (errors.length > 0) throw new Error(errors.join('\n'));
      if (kind !== 'listen') await linesUp(gateway);
      await gateway.scrape();
    };
  },
});

const REPEATED: Record<string, Repeated> = {
  ...Object.fromEntries(KINDS.map((kind) => [`a link replaced: ${kind}`, replacing(kind)])),
  'a client': plainly(1000, async (gateway) => {
    const { socket } = await MessageClient.connect(gateway.path('la.sock'));
    await once(socket.end(), 'close');
  }),
  'a status query': plainly(1000, (gateway) => gateway.link('la')),
  'a scrape': plainly(1000, (gateway) => gateway.scrape()),
  'a reload': plainly(100, (gateway) => gateway.reload(configWith())),
  'a worker replaced': plainly(50, async (gateway) => {
    const before = await gateway.metric('lapb_worker_restarts_total');
    gateway.sabotage('kill');
    await until(async () => (await gateway.metric('lapb_worker_restarts_total')) > before);
    await gateway.up();
  }),
};

/** As many rounds warm up as are measured. */
async function leftBehind({ rounds, prepare }: Repeated) {
  // Compiling, and dropping what was compiled, makes objects come and go by the thousand.
  const nodeArgs = [...PROBE_ARGS, '--max-opt=0', '--no-flush-bytecode', '--no-lazy-feedback-allocation'];
  const gateway = await TestGateway.start(configWith(), {
    folder: temporaryFolder(),
    saboteur: true,
    nodeArgs,
  });
  await gateway.up();
  const act = await prepare(gateway);
  let round = 0;
  const heldAfterRounds = async () => {
    for (const last = round + rounds; round < last;) await act(++round);
    return retained(gateway, 'la');
  };
  const [before, after] = [await heldAfterRounds(), await heldAfterRounds()];
  return { objects: after.objects - before.objects, bytes: after.bytes - before.bytes };
}

export async function leaks(): Promise<void> {
  const rows: [name: string, times: number, objects: number, bytes: number][] = [];
  for (const [name, repeated] of Object.entries(REPEATED)) {
    progress(name);
    const { objects, bytes } = await leftBehind(repeated).finally(cleanUp);
    rows.push([name, repeated.rounds * (repeated.timesARound ?? 1), objects, bytes]);
  }
  print([['', 'times', 'objects left by them all', 'bytes'], ...rows]);
  verdict(
    'nothing leaves an object behind each time',
    rows.every(([, times, objects]) => objects < times),
  );
}
