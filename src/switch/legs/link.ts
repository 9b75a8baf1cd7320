// A circuit on a link. Its state machine runs on the link's worker, and this is its stand-in on the switch.
import { Clearing, type Reason } from '../../x25/causes.js';
import { type Signal, clearSignal } from '../../x25/signals.js';
import type { CallCounts } from '../records.js';
import { Leg } from './leg.js';

/** What a leg needs of its trunk. */
interface Carrier {
  readonly link: string;
  readonly counts: CallCounts;
  readonly legs: Map<number, LinkLeg>;
  send(leg: number, signal: Signal): boolean;
}

export class LinkLeg extends Leg {
  constructor(
    private readonly trunk: Carrier,
    private readonly number: number,
  ) {
    super(`link ${trunk.link}`, trunk.counts);
    trunk.legs.set(number, this);
  }

  fromLink(signal: Signal): void {
    this.emit(signal);
    if (this.ended) this.trunk.legs.delete(this.number);
  }

  lose(reason: Reason, trouble: string): void {
    this.clear(reason, trouble);
    this.trunk.legs.delete(this.number);
  }

  protected take(signal: Signal): void {
    if (!this.trunk.send(this.number, signal)) {
      if (signal.type !== 'call') this.trunk.send(this.number, clearSignal(Clearing.overloaded));
      this.lose(Clearing.overloaded, "the link's worker is not keeping up");
    } else if (this.ended) this.trunk.legs.delete(this.number);
  }
}
