// What a link needs from the layer above, and what it reports to whoever counts.
import type { FrameType } from './frame.js';

/** In the order of the module interface's state numbers. */
export const LINK_STATES = [
  'disconnected',
  'connecting',
  'disconnecting',
  'connected',
  'frame_reject',
] as const;
export type LinkState = (typeof LINK_STATES)[number];

/** Why a state changed, with the words for a log. */
export const REASONS = {
  starting: 'we are bringing the link up',
  accepted: 'the peer accepted our SABM',
  peer_connected: 'the peer sent SABM',
  refused: 'the peer refused our SABM',
  wrong_modulo: 'the peer asked for the other modulo',
  no_answer: 'N2 tries went unanswered',
  requested: 'it was asked for at this end',
  confirmed: 'the peer confirmed our DISC',
  peer_disconnected: 'the peer sent DISC',
  peer_not_connected: 'the peer is not connected',
  peer_reset: 'the peer reset the link with SABM',
  unexpected_ua: 'the peer sent a UA that we had not asked for',
  bad_frame: 'we rejected a frame with FRMR',
  peer_rejected_frame: 'the peer rejected a frame with FRMR',
  line_down: 'the line is down',
} as const;
export type Reason = keyof typeof REASONS;

export interface StateChange {
  readonly from: LinkState;
  readonly to: LinkState;
  readonly reason: Reason;
  /** Whether this ends information transfer: what follows is numbered from 0 again. */
  readonly ended: boolean;
  /** If so, the messages that the link had taken and the peer has not acknowledged. */
  readonly discarded: number;
}

export interface LinkUser {
  /** The next message to send, asked for when it can go. The link keeps it until it is acknowledged. */
  next(): Uint8Array | undefined;
  /**
   * `data` is valid only during the call. False makes the link busy until its `resume`.
   * With 'dropped' it stays ready, and the peer repeats the frame as if the line had lost it.
   */
  deliver(data: Uint8Array): boolean | 'dropped';
  changed(change: StateChange): void;
}

export type LinkEvent = 'retransmit' | 't1_timeout' | 'n2_failure' | 'reset' | 'early_poll';

export interface LinkMonitor {
  frameSent?(type: FrameType): void;
  frameReceived?(type: FrameType): void;
  frameDropped?(reason: 'short' | 'address' | 'too_long'): void;
  /** An I frame with no information is acknowledged, and nothing is delivered. */
  emptyFrameAccepted?(): void;
  /** Called once for each message, in order. The delay runs from its first transmission. */
  acknowledged?(message: Uint8Array, delayMs: number): void;
  count?(event: LinkEvent): void;
}

/** The frame-reject condition still belongs to the connection that it is about to end. */
export function isUp(state: LinkState): boolean {
  return state === 'connected' || state === 'frame_reject';
}
