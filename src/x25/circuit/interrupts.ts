// Interrupts, from one reset to the next. They pass the window and are confirmed end to end,
// with one unconfirmed in each direction at most.
import { Diagnostic } from '../causes.js';
import type { Port } from './port.js';

export class Interrupts {
  #peerWaits = false;
  #farLegWaits = false;
  /** From the far leg, while our peer had a reset to finish. */
  #unsent: Uint8Array | undefined;

  constructor(private readonly port: Port) {}

  /** Returns a diagnostic if the peer may not interrupt now. */
  fromPeer(data: Uint8Array): number | undefined {
    if (this.#peerWaits) return Diagnostic.secondInterrupt;
    this.#peerWaits = true;
    this.port.emit({ type: 'interrupt', data });
    return undefined;
  }

  /** Returns a diagnostic if there was nothing to confirm. */
  confirmedByPeer(): number | undefined {
    if (!this.#farLegWaits) return Diagnostic.strayInterruptConfirmation;
    this.#farLegWaits = false;
    this.port.emit({ type: 'interrupt_confirm' });
    return undefined;
  }

  fromFarLeg(data: Uint8Array): void {
    this.#unsent = data;
  }

  confirmedByFarLeg(): void {
    if (this.#peerWaits) this.port.send({ type: 'interrupt_confirm' });
    this.#peerWaits = false;
  }

  sendIfWaiting(): void {
    if (!this.#unsent) return;
    this.port.send({ type: 'interrupt', data: this.#unsent });
    this.#unsent = undefined;
    this.#farLegWaits = true;
  }
}
