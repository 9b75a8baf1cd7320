// One seed: a random pair meets random troubles, and has to come up and drain once they stop.
import { below, pick, seeded } from '../support/random.js';
import { fail, pairWithClients } from './client.js';
import { Lineage } from './lineage.js';
import { scenarioOf } from './scenario.js';
import { MILD, SEVERE } from './troubles.js';
import { trace } from './trace.js';

export interface Outcome {
  delivered: number;
  retransmitted: number;
  discarded: number;
  /** 1 if a message was lost in the blind spot that `Lineage` describes. */
  excused: number;
}

type World = ReturnType<typeof createWorld>;

function createWorld(seed: number, log?: (line: string) => void) {
  const random = seeded(seed ^ 0x5bd1e995);
  const scenario = scenarioOf(seed, random);
  const t1Ms = Math.max(scenario.a.t1Ms!, scenario.b.t1Ms!, scenario.roundTripMs);
  return { ...pairWithClients(scenario), scenario, random, t1Ms, log };
}

/** Checked after every event; the clients check the rest. */
function checkStep({ pair, clients }: World) {
  for (let side = 0; side < 2; side++) {
    const { link, settings, changes } = pair.ends[side];
    if (link.unacknowledged !== clients[side].held) fail('a message is neither held nor accounted for');
    if (link.unacknowledged > settings.window) fail('the window is overrun');
    if (link.state !== (changes.at(-1)?.to ?? 'disconnected')) fail('a change of state was not reported');
  }
}

function runUntil(world: World, done: () => boolean, limitMs: number) {
  return world.pair.runUntil(() => (checkStep(world), done()), limitMs);
}

function suffer(world: World) {
  const { pair, clients, scenario, random, t1Ms, log } = world;
  const troubles = Object.entries(random() < 0.4 ? MILD : { ...MILD, ...SEVERE });
  const spanMs = pick(random, [3 * scenario.roundTripMs, 5 * t1Ms, 20 * t1Ms]);
  for (const { link } of pair.ends) pair.at(pick(random, [0, random() * t1Ms]), () => link.start(pair.nowMs));
  for (let count = 5 + below(random, 30); count > 0; count--) {
    const [name, trouble] = random() < 0.25 ? ['traffic', MILD.traffic] : pick(random, troubles);
    const side = below(random, 2);
    const lastsMs = spanMs * random() ** 2;
    pair.at(t1Ms / 2 + spanMs * random(), () => {
      log?.(`${pair.nowMs.toFixed(1)} ${'ab'[side]} ${name} for ${lastsMs.toFixed(1)} ms`);
      const finish = trouble({
        pair,
        end: pair.ends[side],
        client: clients[side],
        scenario,
        random,
        lastsMs,
      });
      if (finish) pair.at(pair.nowMs + lastsMs, finish);
    });
  }
  runUntil(world, () => false, t1Ms + 2 * spanMs);
}

function recover(world: World) {
  const { pair, clients, t1Ms, log } = world;
  const drain = (problem: string) => {
    for (const client of clients) client.waiting++;
    // Each message may take a round trip, and the way there may lead through N2 failures at both ends.
    const limitMs = t1Ms * (60 + 2 * Math.max(...clients.map((client) => client.waiting + client.held)));
    if (!runUntil(world, () => pair.isUp && clients.every((client) => client.isDrained), limitMs))
      fail(problem);
  };
  const setbacks = () => pair.a.changes.length + pair.b.changes.length;

  log?.(`${pair.nowMs.toFixed(1)} the troubles are over`);
  for (const client of clients) client.room = Infinity;
  for (const { link } of pair.ends) link.resume(pair.nowMs);
  drain('the link did not recover');
  runUntil(world, () => false, 4 * t1Ms);
  drain('the link did not recover');

  const before = setbacks();
  runUntil(world, () => false, 4 * t1Ms);
  drain('the link did not drain');
  if (setbacks() !== before) fail('the link did not stay up on a clean line');
  for (const { link } of pair.ends) if (link.fault) fail(`the fault ${link.fault} did not clear`);
}

/** Throws an error that names the seed. `log` gets every frame and event. */
export function simulate(seed: number, log?: (line: string) => void): Outcome {
  const world = createWorld(seed, log);
  const { pair, a, b, clients, clientA, clientB, scenario } = world;
  const lineage = new Lineage(pair, scenario.roundTripMs);
  let excused = 0;
  for (const client of clients) {
    client.onLoss = (problem) => {
      if (!lineage.isBlind) fail(problem);
      log?.(`in the blind spot: ${problem}`);
      excused = 1;
    };
  }
  if (log) trace(pair, scenario, log);
  try {
    suffer(world);
    recover(world);
    // Ends that agree never send each other a frame to reject. An `auto` end may have tried the other role.
    const agree = a.settings.role !== 'auto' && b.settings.role !== 'auto' && !lineage.wasBlind;
    if (agree && a.sent.frmr + b.sent.frmr > 0) fail('a frame was rejected');
  } catch (cause) {
    const problem = `seed ${seed}, at ${pair.nowMs.toFixed(1)} ms: ${(cause as Error).message}`;
    throw new Error(`${problem} (npm run simulate -- --seed ${seed})`, { cause });
  }
  return {
    delivered: clientA.delivered + clientB.delivered,
    retransmitted: a.counts.retransmit + b.counts.retransmit,
    discarded: clientA.discarded + clientB.discarded,
    excused,
  };
}
