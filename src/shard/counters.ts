// The numbers kept for each link: one table gives each its metric, its help and its column.
import { FRAME_TYPES } from '../lapb/frame.js';

export const FRAME_ERRORS = ['fcs', 'short', 'abort', 'too_long', 'address'] as const;
export const ACK_DELAY_BUCKETS_MS = [2, 10, 25, 50, 100, 250, 500, 1000, 2500, 10_000];

export interface CounterDefinition {
  /** A name that ends in `_total` is a counter, and any other a gauge. */
  readonly metric: string;
  readonly help: string;
  /** One column for each value. */
  readonly label?: { readonly name: string; readonly values: readonly string[] };
  readonly column: number;
}

let width = 0;

function reserve(columns: number): number {
  width += columns;
  return width - columns;
}

const definitions: CounterDefinition[] = [];

function define(metric: string, help: string, label?: CounterDefinition['label']): number {
  const column = reserve(label?.values.length ?? 1);
  definitions.push({ metric, help, label, column });
  return column;
}

const frameType = { name: 'frame_type', values: FRAME_TYPES };

export const Column = {
  framesSent: define('lapb_frames_sent_total', 'Frames sent, by type.', frameType),
  framesReceived: define('lapb_frames_received_total', 'Good frames received, by type.', frameType),
  frameErrors: define('lapb_frame_errors_total', 'Frames dropped as invalid, by reason.', {
    name: 'reason',
    values: FRAME_ERRORS,
  }),
  retransmits: define('lapb_retransmits_total', 'I frames sent again.'),
  n2Failures: define('lapb_n2_failures_total', 'Times that N2 tries ran out.'),
  rejSent: define('lapb_rej_sent_total', 'REJ and SREJ frames sent.'),
  rejReceived: define('lapb_rej_received_total', 'REJ and SREJ frames received.'),
  t1Timeouts: define('lapb_t1_timeouts_total', 'Times that a whole T1 passed without an answer.'),
  earlyPolls: define('lapb_early_polls_total', 'Polls sent because an answer was late, before T1 ran out.'),
  resets: define('lapb_link_resets_total', 'Times that the link was reset while it was up.'),
  payloadSent: define('lapb_payload_sent_bytes_total', 'Information bytes that the peer acknowledged.'),
  payloadReceived: define('lapb_payload_received_bytes_total', 'Information bytes accepted from the peer.'),
  messagesSent: define('lapb_messages_sent_total', 'I frames that the peer acknowledged.'),
  messagesReceived: define('lapb_messages_received_total', 'I frames accepted from the peer.'),
  lineSent: define('lapb_line_sent_bytes_total', 'Bytes put on the line, framing included.'),
  lineReceived: define('lapb_line_received_bytes_total', 'Bytes taken from the line, framing included.'),
  peerBusy: define('lapb_peer_busy', '1 while the peer says RNR.'),
  localBusy: define('lapb_local_busy', '1 while we say RNR.'),
  /** One column a bucket, and one for all that is slower. They are not cumulative. */
  ackDelays: reserve(ACK_DELAY_BUCKETS_MS.length + 1),
  ackDelaySumMs: reserve(1),
  /** The main thread keeps its own count of discards, and the metric is their sum. */
  discarded: reserve(1),
  /** Messages that only the worker knows of, and that are lost if it dies. */
  held: reserve(1),
} as const;

export const COLUMNS = width;
export const COUNTERS: readonly CounterDefinition[] = definitions;
