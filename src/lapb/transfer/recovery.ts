// When to poll, which follows the measured round trip, and when to give up, which follows T1.
//
// An early poll costs one short frame and stops nothing. Only when a whole T1 passes without an answer
// does timer recovery hold back I frames and count toward N2.
import { Checkpoints, type Mark } from './checkpoints.js';
import { type Context, isSelective, windowOf } from './context.js';
import { RoundTrip } from './round-trip.js';
import type { Outstanding, Sender } from './sender.js';

export class Recovery {
  t1AtMs = Infinity;
  /** T1 expiries since the peer last answered. */
  timeouts = 0;
  inTimerRecovery = false;
  peerBusy = false;
  pollWanted = false;
  readonly roundTrip = new RoundTrip();
  readonly #checkpoints = new Checkpoints();
  #awaitsFinal = false;
  #lastPollMs = -Infinity;
  #lastHeardMs: number;
  #backoff = 1;
  /** The last acknowledgement came only because we polled. */
  #peerIsLazy = false;
  /** Nothing tells us when a repeated frame is lost again, unless we ask. */
  #repeatUnchecked = false;

  constructor(
    private readonly context: Context,
    private readonly sender: Sender,
  ) {
    this.#lastHeardMs = context.nowMs;
  }

  get deadlineMs(): number {
    return Math.min(this.t1AtMs, this.#overdueAtMs(), this.#idleAtMs());
  }

  expire(): 'failed' | undefined {
    const { nowMs, settings, monitor } = this.context;
    if (nowMs >= this.t1AtMs) {
      // A busy peer that answered our last poll has missed nothing.
      if (this.#awaitsFinal || !this.peerBusy) {
        monitor.count?.('t1_timeout');
        if (++this.timeouts >= settings.n2) return 'failed';
        this.inTimerRecovery = true;
      }
      this.#askNow();
    } else if (nowMs >= this.#overdueAtMs()) {
      monitor.count?.('early_poll');
      this.#backoff *= 2;
      this.pollWanted = true;
    } else if (nowMs >= this.#idleAtMs()) {
      this.#askNow();
    }
    return undefined;
  }

  /** Notes an I frame that is leaving, and returns whether it should carry P. */
  sending(frame: Outstanding): boolean {
    const { context, sender } = this;
    const { earlyPolls, byteMs, t1Ms } = context.settings;
    const isOldest = frame === sender.outstanding[0];
    if (this.t1AtMs === Infinity) this.t1AtMs = frame.leftMs + t1Ms;
    if (!earlyPolls) return false;
    if (frame.resent) {
      // Only a line of known speed is worth a poll for each repeat; the others wait until it is overdue.
      if (byteMs > 0 && (isOldest || isSelective(context))) this.#repeatUnchecked = true;
      this.#checkRepeat();
      return false;
    }
    const polls =
      this.#peerIsLazy && !this.#awaitsFinal && 2 * sender.outstanding.length >= windowOf(context);
    if (polls) this.polling(frame.leftMs, true);
    return polls;
  }

  polling(leftMs: number, carried: boolean): void {
    const { t1Ms, n2 } = this.context.settings;
    this.#checkpoints.mark({ order: this.sender.transmissions, leftMs, carried }, (n2 + 1) * t1Ms);
    this.#lastPollMs = leftMs;
    this.#awaitsFinal = true;
    this.pollWanted = this.#repeatUnchecked = false;
    if (this.t1AtMs === Infinity) this.t1AtMs = leftMs + t1Ms;
  }

  /** Takes what a frame from the peer acknowledged. For an F bit, returns the checkpoint that it answers. */
  heard(acknowledged: Outstanding | undefined, final: boolean): Mark | undefined {
    this.#lastHeardMs = this.context.nowMs;
    const mark = final ? this.#checkpoints.answer() : undefined;
    if (acknowledged) {
      this.#checkpoints.closeThrough(acknowledged.order);
      // An answer that covers frames sent after the poll comes from a peer that was only slow.
      this.#peerIsLazy = final && acknowledged.order <= (mark?.order ?? Infinity);
      this.#backoff = 1;
    }
    // With more polls open, there is no telling which one took this long.
    if ((acknowledged || mark) && (!final || this.#checkpoints.count === 0)) {
      const askedMs = Math.max(acknowledged?.leftMs ?? -Infinity, mark?.leftMs ?? -Infinity);
      this.roundTrip.sample(this.context.nowMs - askedMs);
    }
    if (mark) {
      this.#awaitsFinal = this.inTimerRecovery = false;
      this.#checkRepeat();
    } else if (acknowledged && this.#checkpoints.count === 0 && !this.pollWanted) {
      // The peer has seen a later frame, so the poll or its answer was lost.
      this.#awaitsFinal = false;
    }
    if (acknowledged || mark) {
      this.timeouts = 0;
      this.t1AtMs = Infinity;
    }
    this.#keepT1();
    return mark;
  }

  /** T1 runs exactly while we wait for something. */
  #keepT1(): void {
    const { nowMs, settings } = this.context;
    const oldest = this.sender.outstanding[0];
    if (!oldest && !this.#awaitsFinal && !this.peerBusy) this.t1AtMs = Infinity;
    else if (this.t1AtMs === Infinity) this.t1AtMs = Math.max(nowMs, oldest?.leftMs ?? nowMs) + settings.t1Ms;
  }

  /** T1 starts now, not when the poll leaves, so a line that takes no bytes still fails the link. */
  #askNow(): void {
    this.pollWanted = this.#awaitsFinal = true;
    this.t1AtMs = this.context.nowMs + this.context.settings.t1Ms;
  }

  #checkRepeat(): void {
    if (this.#repeatUnchecked && !this.#awaitsFinal) this.pollWanted = true;
  }

  #overdueAtMs(): number {
    const { settings } = this.context;
    const oldest = this.sender.outstanding[0];
    if (!settings.earlyPolls || !oldest || oldest.lost) return Infinity;
    if (this.pollWanted || this.peerBusy || this.inTimerRecovery) return Infinity;
    return (
      Math.max(oldest.leftMs, this.#lastPollMs) + this.roundTrip.overdueAfterMs(settings) * this.#backoff
    );
  }

  #idleAtMs(): number {
    return this.t1AtMs === Infinity ? this.#lastHeardMs + this.context.settings.t4Ms : Infinity;
  }
}
