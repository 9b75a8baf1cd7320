// The packet layer over real LAPB links, in virtual time, from a seed:
//
//   host ── LAPB ── packet layer ── patch ── packet layer ── LAPB ── host
//
// Hosts call, send, interrupt, reset and clear at random while the lines lose frames, are cut and are reset.
// Then the faults stop: every call left must still carry data, and once they are cleared nothing may remain.
import assert from 'node:assert/strict';
import { describePacket } from '../../../src/x25/describe.js';
import { DRAIN_TIMEOUT_MS } from '../../../src/x25/limits.js';
import { PacketLayer, type PacketLayerSettings } from '../../../src/x25/packet-layer.js';
import { decodeSignal, encodeSignal } from '../../../src/x25/signal-codec.js';
import { Pair } from '../../simulator/pair.js';
import { type Random, below, pick, seeded } from '../../support/random.js';
import { Host, Ledger } from './host.js';
import { Patch } from './patch.js';

const TICK_MS = 10;
const TROUBLED_TICKS = 2000;

function settingsOf(random: Random): PacketLayerSettings {
  const modulo = pick(random, [8, 128] as const);
  return {
    modulo,
    packetSize: pick(random, [32, 128, 256]),
    window: 1 + below(random, modulo === 8 ? 7 : 20),
    channels: { twoWay: { first: 2, last: pick(random, [3, 8, 4095]) } },
    permanentChannels: [1],
    maxPacketBytes: pick(random, [260, 1503]),
  };
}

function connect(
  layers: [PacketLayer, PacketLayer],
  random: Random,
  name: string,
  log?: (line: string) => void,
) {
  const [userA, userB] = layers.map((layer, side) => ({
    next: () => layer.pull(pair.nowMs),
    deliver: (data: Uint8Array) => {
      log?.(
        `${pair.nowMs.toFixed(1)} ${name} ${side ? 'host > gateway' : 'host < gateway'} ${describePacket(data)}`,
      );
      layer.receive(data.slice(), pair.nowMs);
      return true;
    },
    changed: ({ to, ended }) => {
      log?.(`${pair.nowMs.toFixed(1)} ${name} ${side ? 'gateway' : 'host'} ${to}`);
      if (ended) layer.linkDown();
      if (to === 'connected' && layer.state === 'down')
        layer.linkUp(pair.ends[side].link.format.role, pair.nowMs);
    },
  }));
  const [a, b] = random() < 0.5 ? (['dte', 'dce'] as const) : (['dce', 'dte'] as const);
  const pair: Pair = new Pair([userA, userB], {
    seed: below(random, 1e6),
    a: { role: a },
    b: { role: b },
    both: { t1Ms: 300, t4Ms: 1000, n2: 4, byteMs: 0.01 },
    line: { byteMs: 0.01, delayMs: pick(random, [1, 20]) },
  });
  pair.start();
  return pair;
}

export function simulateCalls(seed: number, log?: (line: string) => void): Ledger['totals'] {
  const random = seeded(seed);
  const ledger = new Ledger();
  const settings = [settingsOf(random), settingsOf(random)];
  const hosts = settings.map((one) => new Host(one, random, ledger));
  const layers = settings.map(
    (one, side) =>
      new PacketLayer(one, (leg, signal) => patch.emit(side, leg, decodeSignal(encodeSignal(signal)))),
  );
  const patch = new Patch(layers);
  const pairs = [0, 1].map((side) => connect([hosts[side].layer, layers[side]], random, 'AB'[side], log));
  const everyLayer = [...layers, ...hosts.map(({ layer }) => layer)];

  const tick = (signals = Infinity) => {
    for (const pair of pairs) pair.run(TICK_MS);
    const { nowMs } = pairs[0];
    for (const layer of everyLayer) if (layer.deadlineMs <= nowMs) layer.expire(nowMs);
    patch.run(nowMs, signals);
    for (const host of hosts) {
      host.nowMs = nowMs;
      host.listen();
    }
  };
  const fallQuiet = () => {
    for (let quiet = 0, ticks = 0; quiet < 250; ticks++) {
      assert.ok(ticks < 15_000, 'the lines never fall quiet');
      const sent = () => pairs.flatMap(({ ends }) => ends).reduce((sum, end) => sum + end.sent.i, 0);
      const before = sent();
      for (const host of hosts) host.payAll();
      tick();
      quiet = sent() === before ? quiet + 1 : 0;
    }
  };
  // Two ends that hang up at once, each with D-bit data that the other may no longer confirm, wait for a timer.
  const settle = () => {
    fallQuiet();
    const draining = () =>
      everyLayer.some((layer) => layer.circuits().some(({ state }) => state === 'draining'));
    for (let waits = 0; waits < 50 && draining(); waits++) {
      const dueMs = Math.min(...everyLayer.map((layer) => layer.deadlineMs)) - pairs[0].nowMs;
      assert.ok(dueMs <= DRAIN_TIMEOUT_MS, 'a circuit drains with no timer');
      for (const pair of pairs) pair.run(dueMs);
      fallQuiet();
    }
  };

  try {
    for (let ticks = 0; ticks < TROUBLED_TICKS; ticks++) {
      const pair = pick(random, pairs);
      if (random() < 0.004) pair.setLine({ lossRate: pick(random, [0, 0, 0, 0.02, 0.1, 1]) });
      if (random() < 0.0005) pick(random, pair.ends).link.reset(pair.nowMs);
      for (const host of hosts) {
        host.act();
        host.listen();
      }
      // The rings between the threads may lag.
      tick(pick(random, [0, 3, Infinity]));
    }
    for (const pair of pairs) pair.setLine({ lossRate: 0 });
    settle();

    const left = hosts.flatMap((host) => [...host.conversations].map(([leg, talk]) => ({ host, leg, talk })));
    for (const { talk } of left) {
      assert.ok(talk.open && !talk.interrupting && talk.unconfirmedResets === 0, `call ${talk.id} hangs`);
    }
    const before = ledger.totals.messages;
    for (const { host, leg, talk } of left) host.send(leg, talk);
    settle();
    assert.equal(ledger.totals.messages - before, left.length, 'a call no longer carries data');

    hosts[0].hangUpCalls();
    settle();
    assert.deepEqual(
      everyLayer.map((layer) => layer.channelsInUse),
      [1, 1, 1, 1],
      'more than the PVC is in use',
    );
    assert.deepEqual(
      patch.farLegs.map(({ size }) => size),
      [1, 1],
      'a leg is left',
    );
  } catch (error) {
    for (const layer of everyLayer) log?.(JSON.stringify(layer.circuits()));
    throw new Error(`X.25 seed ${seed} at ${pairs[0].nowMs} ms: ${(error as Error).message}`, {
      cause: error,
    });
  }
  return ledger.totals;
}
