import { NO_PAYLOAD, RingWriter } from './ring.js';

/** How soon a thread with a backlog looks for room again. */
export const BACKLOG_RETRY_MS = 1;

/**
 * A ring's writing end that never refuses: what finds the ring full waits here, in order.
 * The credit of each link is what bounds that backlog.
 */
export class Outbox {
  readonly #ring: RingWriter;
  readonly #backlog: Parameters<RingWriter['write']>[] = [];

  constructor(memory: SharedArrayBuffer) {
    this.#ring = new RingWriter(memory);
  }

  get unread(): boolean {
    return this.#ring.unread;
  }

  send(kind: number, slot: number, value = 0, payload: Uint8Array = NO_PAYLOAD): void {
    if (this.#backlog.length === 0 && this.#ring.write(kind, slot, value, payload)) return;
    this.#backlog.push([kind, slot, value, new Uint8Array(payload)]);
  }

  /** Wakes the reader. Returns false if a backlog remains. */
  flush(): boolean {
    const backlog = this.#backlog;
    let moved = 0;
    while (moved < backlog.length && this.#ring.write(...backlog[moved]!)) moved++;
    if (moved > 0) backlog.splice(0, moved);
    this.#ring.publish();
    return backlog.length === 0;
  }
}
