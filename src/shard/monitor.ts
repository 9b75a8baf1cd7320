import type { FrameError } from '../framing/line-framing.js';
import { FRAME_TYPES, type FrameType } from '../lapb/frame.js';
import type { LinkEvent, LinkMonitor } from '../lapb/user.js';
import { ACK_DELAY_BUCKETS_MS, Column, FRAME_ERRORS } from './counters.js';

const EVENT_COLUMNS: Record<LinkEvent, number> = {
  retransmit: Column.retransmits,
  t1_timeout: Column.t1Timeouts,
  n2_failure: Column.n2Failures,
  reset: Column.resets,
  early_poll: Column.earlyPolls,
};

/** Writes what a link does into its row of the counter table. */
export class CountingMonitor implements LinkMonitor {
  constructor(private readonly row: Float64Array) {}

  frameSent(type: FrameType): void {
    this.row[Column.framesSent + FRAME_TYPES.indexOf(type)]!++;
    this.#noteSupervisory(type, Column.rejSent, Column.localBusy);
  }

  frameReceived(type: FrameType): void {
    this.row[Column.framesReceived + FRAME_TYPES.indexOf(type)]!++;
    this.#noteSupervisory(type, Column.rejReceived, Column.peerBusy);
  }

  frameDropped(reason: FrameError | 'address'): void {
    this.row[Column.frameErrors + FRAME_ERRORS.indexOf(reason)]!++;
  }

  acknowledged(message: Uint8Array, delayMs: number): void {
    const { row } = this;
    row[Column.messagesSent]!++;
    row[Column.payloadSent]! += message.length;
    let bucket = 0;
    while (bucket < ACK_DELAY_BUCKETS_MS.length && delayMs > ACK_DELAY_BUCKETS_MS[bucket]!) bucket++;
    row[Column.ackDelays + bucket]!++;
    row[Column.ackDelaySumMs]! += Math.max(0, delayMs);
  }

  accepted(message: Uint8Array): void {
    this.row[Column.messagesReceived]!++;
    this.row[Column.payloadReceived]! += message.length;
  }

  emptyFrameAccepted(): void {
    this.row[Column.discarded]!++;
  }

  count(event: LinkEvent): void {
    this.row[EVENT_COLUMNS[event]]!++;
  }

  clearBusy(): void {
    this.row[Column.peerBusy] = this.row[Column.localBusy] = 0;
  }

  #noteSupervisory(type: FrameType, rejColumn: number, busyColumn: number): void {
    const rejects = type === 'rej' || type === 'srej';
    if (rejects) this.row[rejColumn]!++;
    if (rejects || type === 'rr' || type === 'rnr') this.row[busyColumn] = Number(type === 'rnr');
  }
}
