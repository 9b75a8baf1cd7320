// LAPB's one blind spot. No frame says which connection it belongs to, so an end that sets the mode twice
// within one round trip may take the first answer for the second, and join two connections into one.
//
// The simulator does know. It excuses a loss only when it saw both: such a repeat, and then a connection
// that took numbered frames from two of the peer's, or from one of the other modulo.
import { isUnnumbered } from '../../src/lapb/frame.js';
import type { End } from './end.js';
import type { Pair } from './pair.js';

/** SABM, SABME and DISC, each with P. */
const MODE_SETTING = new Set([0x3f, 0x7f, 0x53]);

export class Lineage {
  /** By end and connection: those that a repeat may have misled, and those known to be mixed up. */
  readonly #doubtful = new Set<string>();
  readonly #mixed = new Set<string>();
  readonly #partners = new Map<string, string>();
  readonly #moduli = new Map<string, number>();

  constructor(
    private readonly pair: Pair,
    private readonly roundTripMs: number,
  ) {
    this.#watch(pair.a, 'a', 'b');
    this.#watch(pair.b, 'b', 'a');
  }

  /** Whether the present connection of either end is mixed up. */
  get isBlind() {
    return this.#mixed.has(`a${this.pair.a.connection}`) || this.#mixed.has(`b${this.pair.b.connection}`);
  }

  get wasBlind() {
    return this.#mixed.size > 0;
  }

  #watch(end: End, name: string, peerName: string) {
    const { pair } = this;
    let setModeAtMs = NaN;
    end.onSend = (bytes) => {
      if (end.link.state === 'connected') this.#moduli.set(name + end.connection, end.link.format.modulo);
      if (!MODE_SETTING.has(bytes[1])) return;
      // The round trip lasts for as long as a stalled port holds the answer back.
      const sinceMs = Math.max(setModeAtMs, pair.a.stalledUntilMs, pair.b.stalledUntilMs);
      if (pair.nowMs - sinceMs <= this.roundTripMs) this.#doubtful.add(name + end.connection);
      setModeAtMs = pair.nowMs;
    };
    end.onReceive = ({ bytes, connection }) => {
      if (isUnnumbered(bytes[1]) || end.link.state !== 'connected') return;
      const [own, peers] = [name + end.connection, peerName + connection];
      this.#join(own, peers, this.#moduli.get(peers) === end.link.format.modulo);
    };
  }

  #join(one: string, other: string, moduliAgree: boolean) {
    const partners = this.#partners;
    const all = [one, other, partners.get(one) ?? other, partners.get(other) ?? one];
    partners.set(one, other).set(other, one);
    if (all[2] === other && all[3] === one && moduliAgree) return;
    if (all.some((name) => this.#doubtful.has(name))) this.#mixed.add(one).add(other);
  }
}
