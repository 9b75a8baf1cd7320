// The receiving side: V(R), the busy and reject conditions, and what we owe the peer.
// Nothing is queued. Each answer is built when the line can take it, from the state of that moment.
import { type Frame, type ReceivedFrame, response } from '../frame.js';
import { type Context, advance, distance, isSelective, windowOf } from './context.js';
import { encodeWanted } from './srej-list.js';

const FINALS_LIMIT = 8;

export class Receiver {
  /** V(R): the number of the next frame to hand up. */
  vr = 0;
  busy = false;
  hasReceived = false;
  acknowledgeByMs = Infinity;
  closed = false;
  #unacknowledged = 0;
  #finalsOwed = 0;
  /** The peer has yet to hear of a gap, or that we became busy or ready. */
  #hasNews = false;
  /** The reject condition: frames from V(R) on have to come again. */
  #rejecting = false;
  /** With selective reject, the frames from V(R) on; a hole is a frame still wanted. */
  readonly #held: (Uint8Array | undefined)[] = [];
  #newGaps: number[] = [];

  constructor(private readonly context: Context) {}

  polled(): void {
    this.#finalsOwed = Math.min(this.#finalsOwed + 1, FINALS_LIMIT);
  }

  receive({ ns, pf, info }: ReceivedFrame): void {
    this.hasReceived = true;
    // One F answers every poll up to a frame that it acknowledges; the peer's checkpoints rely on that.
    this.#finalsOwed = Number(pf || this.#finalsOwed > 0);
    const ahead = distance(this.context, this.vr, ns);
    if (isSelective(this.context)) this.#receiveSelectively(ahead, info);
    else if (this.busy) return;
    else if (ahead === 0) this.#rejecting = !this.#deliver(info) && (this.busy || this.#rejecting);
    else if (!this.#rejecting) this.#rejecting = this.#hasNews = true;
  }

  resume(): void {
    if (!this.busy) return;
    this.busy = false;
    this.#hasNews = true;
    this.#deliverHeld();
  }

  /** Returns N(R) for a frame that is leaving, which settles every acknowledgement. */
  takeNr(): number {
    this.#unacknowledged = 0;
    this.acknowledgeByMs = Infinity;
    return this.vr;
  }

  /** A response that may not wait behind data. */
  urgent(): Frame | undefined {
    if (this.#finalsOwed > 0) {
      this.#finalsOwed--;
      return this.status(true);
    }
    return this.#hasNews ? this.status(false) : this.#rejectNewGaps();
  }

  status(final: boolean): Frame {
    const rejects = this.#hasNews && this.#rejecting;
    this.#hasNews = false;
    const nr = this.takeNr();
    if (this.busy) return response('rnr', final, nr);
    if (final && this.#held.length > 0) return this.#selectiveReject(true, this.#gapsFrom(0));
    return response(rejects ? 'rej' : 'rr', final, nr);
  }

  #deliver(info: Uint8Array): boolean {
    const { context } = this;
    if (info.length === 0) context.monitor.emptyFrameAccepted?.();
    const taken = info.length === 0 || context.user.deliver(info);
    if (!taken) this.busy = this.#hasNews = true;
    if (taken !== true) return false;
    this.vr = advance(context, this.vr, 1);
    // Past half a window, waiting any longer could stall the peer.
    const waitMs = 2 * ++this.#unacknowledged >= windowOf(context) ? 0 : context.settings.t2Ms;
    this.acknowledgeByMs = Math.min(this.acknowledgeByMs, context.nowMs + waitMs);
    return true;
  }

  #receiveSelectively(ahead: number, info: Uint8Array): void {
    const held = this.#held;
    if (ahead >= windowOf(this.context)) return;
    const seen = held.length;
    if (ahead === 0 && seen === 0 && !this.busy) {
      if (!this.#deliver(info) && this.busy) held.push(new Uint8Array(info));
      return;
    }
    held[ahead] ??= new Uint8Array(info);
    if (ahead > seen) this.#newGaps.push(...this.#gapsFrom(seen));
    this.#deliverHeld();
  }

  #deliverHeld(): void {
    const held = this.#held;
    while (!this.busy && !this.closed && held[0]) {
      if (this.#deliver(held[0])) held.shift();
      // A frame that the user dropped is a gap again.
      else if (!this.busy) held[0] = undefined;
    }
    this.#newGaps = this.#newGaps.filter((ns) => this.#isGap(distance(this.context, this.vr, ns)));
  }

  #isGap(ahead: number): boolean {
    return ahead < this.#held.length && !this.#held[ahead];
  }

  #gapsFrom(first: number): number[] {
    const gaps: number[] = [];
    for (let ahead = first; ahead < this.#held.length; ahead++) {
      if (this.#isGap(ahead)) gaps.push(advance(this.context, this.vr, ahead));
    }
    return gaps;
  }

  #rejectNewGaps(): Frame | undefined {
    return this.#newGaps.length > 0 && !this.busy ? this.#selectiveReject(false, this.#newGaps) : undefined;
  }

  #selectiveReject(final: boolean, [first, ...others]: readonly number[]): Frame {
    this.#newGaps = [];
    return response('srej', final, first, encodeWanted(others));
  }
}
