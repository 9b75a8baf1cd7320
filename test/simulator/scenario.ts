// The random parameters of one seed. The two ends may differ in anything but what they have to agree on.
import type { LinkSettings } from '../../src/lapb/settings.js';
import { type Random, below, pick } from '../support/random.js';
import type { PairOptions } from './pair.js';

export const LONGEST_MESSAGE_BYTES = 40;
/** The most that a line's delay grows by. */
export const DELAY_GROWTH = 3;

export interface Scenario extends PairOptions {
  a: Partial<LinkSettings>;
  b: Partial<LinkSettings>;
  line: { byteMs: number; delayMs: number };
  /** The longest that a frame and its answer take, behind whatever the ends have queued. */
  roundTripMs: number;
}

const ROLES = [
  ['dte', 'dce'],
  ['dce', 'dte'],
  ['dte', 'dce'],
  ['auto', 'dce'],
  ['dte', 'auto'],
  ['auto', 'auto'],
] as const;

export function scenarioOf(seed: number, random: Random): Scenario {
  const sometimes = (share: number) => random() < share;
  const modulo = pick(random, [8, 128] as const);
  const srej = modulo === 128 && sometimes(0.6);
  const anyWindow = () => (sometimes(0.5) ? modulo - 1 : 1 + below(random, modulo - 1));
  const agreedWindow = anyWindow();
  const windows = srej ? [agreedWindow, agreedWindow] : [anyWindow(), anyWindow()];
  const paced = [sometimes(0.6), sometimes(0.6)];
  const line = { byteMs: pick(random, [0.004, 0.03, 0.125, 1]), delayMs: pick(random, [0.1, 5, 20, 270]) };

  const frameMs = (LONGEST_MESSAGE_BYTES + 6) * line.byteMs;
  const queuedMs = (side: number) => 5 + frameMs * (paced[side] ? 2 : 2 * windows[side] + 2);
  const roundTripMs = 2 * DELAY_GROWTH * line.delayMs + queuedMs(0) + queuedMs(1);
  const baseT1Ms = roundTripMs * pick(random, [0.4, 1.2, 1.2, 2, 2, 4, 10]);
  const roles = pick(random, ROLES);
  // With T1 below the round trip, the DM for a repeated command passes for a refusal of the next one.
  // So `start: disc` and `modulo: auto`, which go by such a DM, need a T1 that the standard allows.
  const isHasty = baseT1Ms < roundTripMs;
  const starts = isHasty ? (['sabm'] as const) : (['sabm', 'sabm', 'disc'] as const);
  const waiter = below(random, 5);

  const [a, b] = [0, 1].map((side): Partial<LinkSettings> => ({
    role: roles[side],
    modulo: sometimes(0.2) && !isHasty ? 'auto' : modulo,
    window: windows[side],
    t1Ms: sometimes(0.5) ? baseT1Ms : baseT1Ms * (1 + random()),
    t2Ms: sometimes(0.5) ? 0 : (baseT1Ms * random()) / 2,
    t4Ms: sometimes(0.5) ? Infinity : baseT1Ms * (2 + 5 * random()),
    n2: (isHasty ? 5 : 2) + below(random, 8),
    start: side === waiter ? 'wait' : pick(random, starts),
    probes: roles[side] === 'auto' || sometimes(0.7),
    earlyPolls: sometimes(0.7),
    byteMs: paced[side] ? line.byteMs : 0,
  }));
  const both = { srej, multilink: sometimes(0.2), maxPayload: LONGEST_MESSAGE_BYTES };
  return { seed, a, b, both, line, roundTripMs };
}
