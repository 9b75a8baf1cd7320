// What a link tells its owner, and which change of state calls for which callback.
import { type Reason, type StateChange, isUp } from '../user.js';
import { LAPB_NOTCONNECTED, LAPB_OK, LAPB_REFUSED, LAPB_TIMEDOUT, type LapbCode } from './constants.js';

export interface LapbCallbacks<Token = unknown> {
  /** The link is up after `connectRequest`. */
  connectConfirmation?: ((token: Token, reason: LapbCode) => void) | null;
  /** The peer brought the link up, or it is up again after a reset. */
  connectIndication?: ((token: Token, reason: LapbCode) => void) | null;
  /** The link is down after `disconnectRequest`. */
  disconnectConfirmation?: ((token: Token, reason: LapbCode) => void) | null;
  /** Anything else ended the connection, or an attempt to connect failed. */
  disconnectIndication?: ((token: Token, reason: LapbCode) => void) | null;
  /** Return `NET_RX_DROP` to leave the data unacknowledged, so that the peer sends it again. */
  dataIndication?: ((token: Token, data: Uint8Array) => number | void) | null;
  /** A frame for the line, from its address on and without FCS. */
  dataTransmit?: ((token: Token, frame: Uint8Array) => void) | null;
  /** There is room again after `dataRequest` returned `LAPB_NOMEM`. */
  dataDrained?: ((token: Token) => void) | null;
}

export interface Notice {
  readonly callback: `${'connect' | 'disconnect'}${'Confirmation' | 'Indication'}`;
  readonly reason: LapbCode;
}

/** `requested` is whether a `connectRequest` awaits its outcome. */
export function noticeOf({ from, to, reason, ended }: StateChange, requested: boolean): Notice | undefined {
  if (isUp(to)) {
    if (isUp(from)) return undefined;
    return { callback: requested ? 'connectConfirmation' : 'connectIndication', reason: LAPB_OK };
  }
  if (reason === 'requested') return undefined;
  if (from === 'disconnecting') {
    return { callback: 'disconnectConfirmation', reason: codeOf(reason, LAPB_NOTCONNECTED) };
  }
  if (from === 'disconnected') return undefined;
  return {
    callback: 'disconnectIndication',
    reason: codeOf(reason, ended ? LAPB_NOTCONNECTED : LAPB_REFUSED),
  };
}

function codeOf(reason: Reason, otherwise: LapbCode): LapbCode {
  if (reason === 'confirmed' || reason === 'peer_disconnected') return LAPB_OK;
  return reason === 'no_answer' ? LAPB_TIMEDOUT : otherwise;
}
