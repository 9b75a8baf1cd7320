// The switch's end of one link: the legs that run over it, by number. The packet layer on the link's worker
// gives odd numbers to the legs that it opens, and we give even ones.
import type { ServicePort } from '../services/service.js';
import { Credit, RECORD_COST, Refunds } from '../shared-memory/credit.js';
import { Kind } from '../shared-memory/records.js';
import { Clearing } from '../x25/causes.js';
import { RING_CREDIT } from '../x25/limits.js';
import { decodeSignal, encodeSignal } from '../x25/signal-codec.js';
import { type Signal, isUnbounded } from '../x25/signals.js';
import { LinkLeg } from './legs/link.js';
import type { Leg } from './legs/leg.js';
import type { CallCounts } from './records.js';

export class Trunk {
  readonly legs = new Map<number, LinkLeg>();
  readonly #credit = new Credit(RING_CREDIT.signalsToWorker);
  readonly #refunds: Refunds;
  #lastLeg = 0;

  constructor(
    readonly link: string,
    readonly counts: CallCounts,
    private readonly port: Pick<ServicePort, 'send'>,
    /** The link has opened a leg, whose first signal is yet to come. */
    private readonly onLeg: (leg: Leg) => void,
  ) {
    this.#refunds = new Refunds(RING_CREDIT.bytesToSwitch, (amount) => port.send(Kind.messageCredit, amount));
  }

  openLeg(): Leg {
    do this.#lastLeg = (this.#lastLeg + 2) % 2 ** 31;
    while (this.legs.has(this.#lastLeg));
    return new LinkLeg(this, this.#lastLeg);
  }

  /** False, with nothing sent, when the worker is too far behind to be given more work. */
  send(leg: number, signal: Signal): boolean {
    if (isUnbounded(signal)) {
      if (!this.#credit.available) return false;
      this.#credit.spend(1);
    }
    this.port.send(Kind.signal, leg, encodeSignal(signal));
    return true;
  }

  /** A record from the worker. */
  take(kind: number, value: number, payload: Uint8Array): void {
    if (kind === Kind.messageCredit) return this.#credit.refund(value);
    this.#refunds.add(payload.length + RECORD_COST);
    const signal = decodeSignal(payload);
    if (signal.type === 'call' || signal.type === 'offer' || signal.type === 'refusal')
      this.onLeg(new LinkLeg(this, value));
    // A signal may cross its leg's clear, and then finds nothing.
    this.legs.get(value)?.fromLink(signal);
  }

  /** The packet layer is gone, with all that it knew. */
  startOver(trouble: string): void {
    for (const leg of this.legs.values()) leg.lose(Clearing.linkDown, trouble);
    this.#credit.reset();
    this.#refunds.reset();
  }
}
