// Resets. One can start with the peer, with the far leg, or here on a procedure error; both ends hear of it,
// and an end that started one is confirmed only after the other end has confirmed. Crossing resets complete
// each other.
import { Diagnostic, type Reason, ResetCause } from '../causes.js';
import { TRIES } from '../limits.js';
import { type Port, timersOf } from './port.js';

export interface ResetOwner {
  /** Zeroes both directions. With a reason, the far leg is told first. */
  startOver(tellFarLeg?: Reason): void;
  /** The peer never confirmed. */
  giveUp(): void;
}

export class Resets {
  /** `sent`: we wait for the peer's confirmation. `received`: it waits for ours. */
  state: 'ready' | 'sent' | 'received' = 'ready';
  #awaitedFromFarLeg = 0;
  #owedToFarLeg = 0;
  #announcement: Reason | undefined;

  constructor(
    private readonly port: Port,
    private readonly owner: ResetOwner,
  ) {}

  /** What the far leg sends now, it sent before it heard of our reset. */
  get farLegIsStale(): boolean {
    return this.#awaitedFromFarLeg > 0;
  }

  fromPeer(reason: Reason): void {
    if (this.state === 'sent') return this.confirmedByPeer();
    if (this.state === 'received') return;
    this.state = 'received';
    this.#tellFarLeg(reason);
    this.#settle();
  }

  /** Only in state `sent`. */
  confirmedByPeer(): void {
    this.state = 'ready';
    this.port.stopTimer();
    if (this.#announcement) this.announce(this.#announcement);
    this.#settle();
  }

  onError(diagnostic: number): void {
    this.#tellFarLeg({ cause: ResetCause.remoteProcedureError, diagnostic });
    this.#request({ cause: ResetCause.localProcedureError, diagnostic });
  }

  fromFarLeg(reason: Reason): void {
    this.#owedToFarLeg++;
    this.owner.startOver();
    // A peer that is in a reset already has sent and taken nothing since.
    if (this.state === 'ready') this.#request(reason);
    this.#settle();
  }

  confirmedByFarLeg(): void {
    this.#awaitedFromFarLeg--;
    this.#settle();
  }

  farLegLeft(): void {
    this.#awaitedFromFarLeg = 0;
    this.#settle();
  }

  /** Gives the peer of a PVC news, by a reset that the far leg has no part in. It waits for one under way. */
  announce(reason: Reason): void {
    this.#announcement = this.state === 'sent' ? reason : undefined;
    if (!this.#announcement) this.#request(reason);
  }

  #request({ cause, diagnostic }: Reason, tries = 1): void {
    this.state = 'sent';
    this.port.send({ type: 'reset', cause, diagnostic });
    this.port.startTimer(timersOf(this.port.profile).resetMs, () => {
      if (tries < TRIES) this.#request({ cause, diagnostic: Diagnostic.resetExpired }, tries + 1);
      else this.owner.giveUp();
    });
  }

  #tellFarLeg(reason: Reason): void {
    if (this.port.leg !== undefined) this.#awaitedFromFarLeg++;
    this.owner.startOver(reason);
  }

  #settle(): void {
    if (this.state === 'sent') return;
    for (; this.#owedToFarLeg > 0; this.#owedToFarLeg--) this.port.emit({ type: 'reset_confirm' });
    if (this.state === 'ready' || this.farLegIsStale) return;
    this.state = 'ready';
    this.port.send({ type: 'reset_confirm' });
  }
}
