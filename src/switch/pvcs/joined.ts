// A PVC whose far end is a PVC on another link. Whichever offers first waits for the other.
import { Call, type CallContext } from '../call.js';
import type { Leg } from '../legs/leg.js';
import { type Pvc, isWaiting } from './pvc.js';

export class JoinedPvc implements Pvc {
  // A key names both ends, so that in the middle of a reload an old end never meets a new one.
  readonly #key: string;
  readonly #farKey: string;

  constructor(
    private readonly context: CallContext,
    /** Shared by all links. */
    private readonly offers: Map<string, Leg>,
    near: string,
    far: string,
  ) {
    this.#key = `${near} to ${far}`;
    this.#farKey = `${far} to ${near}`;
  }

  offer(leg: Leg): void {
    const far = this.offers.get(this.#farKey);
    this.offers.delete(this.#farKey);
    if (isWaiting(far)) Call.bind(this.context, far, leg);
    else this.offers.set(this.#key, leg);
  }

  close(): void {
    this.offers.delete(this.#key);
  }
}
