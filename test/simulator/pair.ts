// Two links on a faulty line, on a clock that jumps from one event to the next.
//
//   const pair = new Pair([userA, userB], { both: { window: 3 }, line: { lossRate: 0.1 }, seed: 7 });
//   pair.start();
//   pair.runUntil(() => pair.isUp);
//   pair.a.output.lossRate = 1;
//   pair.run(5000);
//
// Between runs, and inside `at`, a test may call either link with `pair.nowMs` and change either wire.
import type { LinkSettings } from '../../src/lapb/settings.js';
import { seeded } from '../support/random.js';
import { End, type User } from './end.js';
import { Wire, type WireOptions } from './wire.js';

/** More events than this at one instant is a link that spins. */
const SPIN_LIMIT = 10_000;

export interface PairOptions {
  /** `a` is the DTE and `b` the DCE, unless these say otherwise. */
  a?: Partial<LinkSettings>;
  b?: Partial<LinkSettings>;
  both?: Partial<LinkSettings>;
  line?: WireOptions;
  /** Each end hears itself, and not the other. */
  looped?: boolean;
  seed?: number;
}

export class Pair {
  nowMs = 0;
  readonly a: End;
  readonly b: End;
  readonly ends: readonly [End, End];
  readonly #actions: { atMs: number; act: () => void }[] = [];

  constructor(
    users: readonly [User, User],
    { a, b, both, line, looped = false, seed = 1 }: PairOptions = {},
  ) {
    const [fromA, fromB] = [0, 1].map((side) => new Wire(seeded(2 * seed + side), line));
    this.a = new End({ role: 'dte', seed: 2 * seed, ...both, ...a }, users[0], fromA, fromB);
    this.b = new End({ role: 'dce', seed: 2 * seed + 1, ...both, ...b }, users[1], fromB, fromA);
    this.ends = [this.a, this.b];
    this.loop(looped);
  }

  get isUp() {
    return this.a.link.state === 'connected' && this.b.link.state === 'connected';
  }

  start() {
    for (const { link } of this.ends) link.start(this.nowMs);
  }

  /** Changes both directions. */
  setLine(options: WireOptions) {
    for (const { output } of this.ends) Object.assign(output, options);
  }

  loop(looped: boolean) {
    const { a, b } = this;
    [a.input, b.input] = looped ? [a.output, b.output] : [b.output, a.output];
  }

  at(atMs: number, act: () => void) {
    const before = this.#actions.findLastIndex((action) => action.atMs <= atMs);
    this.#actions.splice(before + 1, 0, { atMs, act });
  }

  run(forMs: number) {
    this.runUntil(() => false, forMs);
  }

  /** Asks `done` after every event. Returns false if `limitMs` went by first. */
  runUntil(done: () => boolean, limitMs = 600_000): boolean {
    const untilMs = this.nowMs + limitMs;
    this.#pump();
    for (let spins = 0; !done(); spins++) {
      const [aMs, bMs, actionMs] = [this.a.nextMs, this.b.nextMs, this.#actions[0]?.atMs ?? Infinity];
      const nextMs = Math.min(aMs, bMs, actionMs);
      if (nextMs > untilMs) {
        this.nowMs = untilMs;
        return false;
      }
      if (nextMs > this.nowMs) spins = 0;
      if (spins > SPIN_LIMIT) throw new Error(`time stands still at ${this.nowMs} ms`);
      this.nowMs = Math.max(this.nowMs, nextMs);
      if (nextMs === actionMs) {
        this.#actions.shift()!.act();
        this.#pump();
      } else {
        (nextMs === aMs ? this.a : this.b).step(this.nowMs);
      }
    }
    return true;
  }

  #pump() {
    for (const end of this.ends) end.pump(this.nowMs);
  }
}
