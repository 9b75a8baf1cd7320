// Information transfer, for one connection: a reset makes a new Transfer, and so starts from nothing.
import { type Frame, type ReceivedFrame, command } from '../frame.js';
import type { Mark } from './checkpoints.js';
import { type Context, isSelective } from './context.js';
import { Receiver } from './receiver.js';
import { Recovery } from './recovery.js';
import { Sender } from './sender.js';
import { decodeWanted } from './srej-list.js';

export class Transfer {
  readonly sender: Sender;
  readonly receiver: Receiver;
  readonly recovery: Recovery;
  /** We went back on a checkpoint, and a REJ for the same loss may be on its way. */
  #expectsRej = false;

  constructor(private readonly context: Context) {
    this.sender = new Sender(context);
    this.receiver = new Receiver(context);
    this.recovery = new Recovery(context, this.sender);
  }

  get isUnused(): boolean {
    return !this.receiver.hasReceived && this.sender.transmissions + this.sender.held === 0;
  }

  /** Which end keeps data waiting, if one does. */
  get blocked(): 'no_client' | 'peer_busy' | undefined {
    if (this.receiver.busy) return 'no_client';
    return this.recovery.peerBusy && this.sender.held > 0 ? 'peer_busy' : undefined;
  }

  get deadlineMs(): number {
    const { acknowledgeByMs } = this.receiver;
    // An acknowledgement that is already due waits for the line, not for the clock.
    return Math.min(
      this.recovery.deadlineMs,
      acknowledgeByMs > this.context.nowMs ? acknowledgeByMs : Infinity,
    );
  }

  /** Returns how many messages are lost with the connection. */
  close(): number {
    this.receiver.closed = true;
    return this.sender.held;
  }

  /** Takes an I or S frame whose N(R) is valid. */
  receive(frame: ReceivedFrame): void {
    const { sender, receiver, recovery } = this;
    const isSupervisory = frame.type !== 'i';
    const final = frame.pf && !frame.command;
    const wasBusy = recovery.peerBusy;
    if (isSupervisory) recovery.peerBusy = frame.type === 'rnr';
    // Without F, the N(R) of an SREJ only names a frame.
    const acknowledged = frame.type === 'srej' && !final ? undefined : sender.acknowledge(frame.nr);
    if (acknowledged) this.#expectsRej = false;
    const mark = recovery.heard(acknowledged, final);

    if (!isSupervisory) return receiver.receive(frame);
    if (frame.command && frame.pf) receiver.polled();
    if (frame.type === 'rnr') return;
    if (isSelective(this.context) && frame.type !== 'rej') this.#repeatSelectively(frame, mark);
    else this.#goBackIfLost(frame, mark, wasBusy);
  }

  /** The frame that the line should carry next, in order of urgency. */
  pull(startMs: number): Frame | undefined {
    return (
      this.receiver.urgent() ?? this.#poll(startMs) ?? this.#information(startMs) ?? this.#acknowledgement()
    );
  }

  #goBackIfLost(frame: ReceivedFrame, mark: Mark | undefined, wasBusy: boolean): void {
    const { sender } = this;
    const oldest = sender.outstanding[0];
    if (!oldest) return;
    if (wasBusy) return sender.goBack();
    if (mark && oldest.order <= mark.order) {
      this.#expectsRej = frame.type === 'rr' && sender.transmissions > mark.order;
      sender.goBack();
    } else if (frame.type === 'rej') {
      // An answer to a poll says nothing about a frame repeated since that poll.
      if (!this.#expectsRej && !(mark && oldest.resent)) sender.goBack();
      this.#expectsRej = false;
    }
  }

  // With a window over half the modulus a duplicate would pass for a new frame, so nothing goes on a guess.
  #repeatSelectively(frame: ReceivedFrame, mark: Mark | undefined): void {
    const { sender } = this;
    const isSrej = frame.type === 'srej';
    if (!isSrej && !mark) return;
    const missing = isSrej
      ? [frame.nr, ...decodeWanted(frame.info)].map((ns) => sender.find(ns))
      : sender.outstanding;
    for (const wanted of missing) {
      if (!wanted) continue;
      // A gap proves that a frame's first transmission was lost; only a checkpoint speaks for a later one.
      if ((isSrej && !wanted.resent) || (mark && wanted.order <= mark.order)) sender.markLost(wanted);
    }
  }

  #poll(startMs: number): Frame | undefined {
    if (!this.recovery.pollWanted) return undefined;
    this.recovery.polling(startMs, false);
    return command(this.receiver.busy ? 'rnr' : 'rr', true, this.receiver.takeNr());
  }

  #information(startMs: number): Frame | undefined {
    const { sender, recovery } = this;
    if (recovery.peerBusy) sender.lookAhead();
    const frame = recovery.peerBusy || recovery.inTimerRecovery ? undefined : sender.take(startMs);
    return frame && command('i', recovery.sending(frame), this.receiver.takeNr(), frame.ns, frame.message);
  }

  #acknowledgement(): Frame | undefined {
    return this.context.nowMs >= this.receiver.acknowledgeByMs ? this.receiver.status(false) : undefined;
  }
}
