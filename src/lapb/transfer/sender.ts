// The sending window: messages from V(A) on, kept until they are acknowledged.
// Going back N and selective repeat are one mechanism here: a frame is marked lost, and lost frames go first.
import { type Context, advance, distance, windowOf } from './context.js';

export interface Outstanding {
  readonly message: Uint8Array;
  readonly ns: number;
  readonly firstSentMs: number;
  /** Which transmission on this connection last carried it, counting from 1. */
  order: number;
  /** When that transmission had left the line. */
  leftMs: number;
  lost: boolean;
  resent: boolean;
}

export class Sender {
  /** V(A): the oldest number that is not acknowledged. */
  va = 0;
  /** I frames put on the line so far, repeats included. */
  transmissions = 0;
  readonly outstanding: Outstanding[] = [];
  #lostCount = 0;
  /** Taken from the user to learn that data is waiting, and not yet numbered. */
  #staged: Uint8Array | undefined;

  constructor(private readonly context: Context) {}

  /** V(S): the number of the next frame to go. */
  get vs(): number {
    return this.#firstLost()?.ns ?? advance(this.context, this.va, this.outstanding.length);
  }

  get held(): number {
    return this.outstanding.length + Number(this.#staged !== undefined);
  }

  accepts(nr: number): boolean {
    return distance(this.context, this.va, nr) <= this.outstanding.length;
  }

  find(ns: number): Outstanding | undefined {
    return this.outstanding[distance(this.context, this.va, ns)];
  }

  /** Releases the frames before N(R), and returns the one among them that was sent last. */
  acknowledge(nr: number): Outstanding | undefined {
    let latest: Outstanding | undefined;
    for (let count = distance(this.context, this.va, nr); count > 0; count--) {
      const frame = this.outstanding.shift()!;
      if (frame.lost) this.#lostCount--;
      if (!latest || frame.order > latest.order) latest = frame;
      this.context.monitor.acknowledged?.(frame.message, this.context.nowMs - frame.firstSentMs);
    }
    this.va = nr;
    return latest;
  }

  markLost(frame: Outstanding): void {
    if (!frame.lost) this.#lostCount++;
    frame.lost = true;
  }

  goBack(): void {
    for (const frame of this.outstanding) this.markLost(frame);
  }

  lookAhead(): void {
    if (this.held === 0) this.#staged = this.context.user.next();
  }

  /** The frame to send now, if the window has one. */
  take(startMs: number): Outstanding | undefined {
    const frame = this.#takeLost() ?? this.#takeNew();
    if (!frame) return undefined;
    frame.order = ++this.transmissions;
    frame.leftMs = startMs + frame.message.length * this.context.settings.byteMs;
    return frame;
  }

  #firstLost(): Outstanding | undefined {
    return this.#lostCount > 0 ? this.outstanding.find(({ lost }) => lost) : undefined;
  }

  #takeLost(): Outstanding | undefined {
    const frame = this.#firstLost();
    if (!frame) return undefined;
    this.#lostCount--;
    frame.lost = false;
    frame.resent = true;
    this.context.monitor.count?.('retransmit');
    return frame;
  }

  #takeNew(): Outstanding | undefined {
    const { context, outstanding } = this;
    if (outstanding.length >= windowOf(context)) return undefined;
    const message = this.#staged ?? context.user.next();
    if (!message) return undefined;
    this.#staged = undefined;
    const ns = advance(context, this.va, outstanding.length);
    const frame = {
      message,
      ns,
      firstSentMs: context.nowMs,
      order: 0,
      leftMs: 0,
      lost: false,
      resent: false,
    };
    outstanding.push(frame);
    return frame;
  }
}
