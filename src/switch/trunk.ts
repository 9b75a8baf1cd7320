// The switch's end of one link: the legs that run over it, by number. The packet layer on the link's worker
// gives odd numbers to the legs that it opens, and we give even ones.
import { Clearing, type Reason } from '../x25/causes.js';
import { MAX_WAITING_SIGNALS } from '../x25/limits.js';
import { type Signal, clearSignal } from '../x25/signals.js';
import { Leg } from './legs/leg.js';

/** The way to the link's packet layer. It takes every signal, in order. */
export interface TrunkOutput {
  send(leg: number, signal: Signal): void;
  /** Signals that the worker has had no room for. */
  readonly waiting: number;
}

/** Credit bounds the first two, and a leg clears only once. */
const NEVER_TURNED_AWAY = new Set<Signal['type']>(['data', 'credit', 'clear']);

class LinkLeg extends Leg {
  constructor(
    link: string,
    private readonly number: number,
    private readonly legs: Map<number, LinkLeg>,
    private readonly output: TrunkOutput,
  ) {
    super(`link ${link}`, link);
    legs.set(number, this);
  }

  fromLink(signal: Signal): void {
    this.emit(signal);
    if (this.ended) this.legs.delete(this.number);
  }

  lose(reason: Reason, trouble: string): void {
    this.clear(reason, trouble);
    this.legs.delete(this.number);
  }

  protected take(signal: Signal): void {
    if (this.output.waiting > MAX_WAITING_SIGNALS && !NEVER_TURNED_AWAY.has(signal.type)) {
      if (signal.type !== 'call') this.output.send(this.number, clearSignal(Clearing.overloaded));
      return this.lose(Clearing.overloaded, "the link's worker is not keeping up");
    }
    this.output.send(this.number, signal);
    if (this.ended) this.legs.delete(this.number);
  }
}

export class Trunk {
  readonly #legs = new Map<number, LinkLeg>();
  #lastLeg = 0;

  constructor(
    private readonly link: string,
    private readonly output: TrunkOutput,
    /** The link has opened a leg, whose first signal is yet to come. */
    private readonly onLeg: (leg: Leg) => void,
  ) {}

  openLeg(): Leg {
    do this.#lastLeg = (this.#lastLeg + 2) % 2 ** 31;
    while (this.#legs.has(this.#lastLeg));
    return new LinkLeg(this.link, this.#lastLeg, this.#legs, this.output);
  }

  receive(number: number, signal: Signal): void {
    if (signal.type === 'call' || signal.type === 'offer' || signal.type === 'refusal') {
      this.onLeg(new LinkLeg(this.link, number, this.#legs, this.output));
    }
    // A signal may cross its leg's clear, and then finds nothing.
    this.#legs.get(number)?.fromLink(signal);
  }

  /** The packet layer is gone, with all that it knew. */
  loseLegs(reason: Reason, trouble: string): void {
    for (const leg of this.#legs.values()) leg.lose(reason, trouble);
  }
}
