import type { Modulo, Role } from './frame.js';
import { describeRejection } from './frmr.js';
import type { Station } from './station.js';

/** A link's inner state, for people. A timer is the time left on it, and null when it is not running. */
export interface LinkStatus {
  readonly role: Role;
  readonly modulo: Modulo;
  readonly vs: number;
  readonly vr: number;
  readonly va: number;
  readonly unacknowledged: number;
  readonly busy: boolean;
  readonly peerBusy: boolean;
  readonly timerRecovery: boolean;
  /** T1 expiries on the frame now awaiting an answer. */
  readonly retries: number;
  readonly t1LeftMs: number | null;
  readonly t2LeftMs: number | null;
  readonly roundTripMs: number | null;
  readonly lastFrmr: { readonly sent: boolean; readonly info: number[]; readonly reason: string } | null;
}

export function statusOf(station: Station, nowMs: number): LinkStatus {
  const { format, transfer, lastFrmr } = station;
  const recovery = station.state === 'connected' ? transfer!.recovery : undefined;
  const left = (atMs = Infinity): number | null => (atMs === Infinity ? null : Math.max(0, atMs - nowMs));
  return {
    role: format.role,
    modulo: format.modulo,
    vs: transfer?.sender.vs ?? 0,
    vr: transfer?.receiver.vr ?? 0,
    va: transfer?.sender.va ?? 0,
    unacknowledged: transfer?.sender.held ?? 0,
    busy: transfer?.receiver.busy ?? false,
    peerBusy: recovery?.peerBusy ?? false,
    timerRecovery: recovery?.inTimerRecovery ?? false,
    retries: recovery?.timeouts ?? Math.max(0, station.tries - 1),
    t1LeftMs: left(recovery?.t1AtMs ?? station.deadlineMs),
    t2LeftMs: recovery ? left(transfer!.receiver.acknowledgeByMs) : null,
    roundTripMs: recovery?.roundTrip.smoothedMs ?? null,
    lastFrmr: lastFrmr
      ? { sent: lastFrmr.sent, info: [...lastFrmr.info], reason: describeRejection(lastFrmr.info) }
      : null,
  };
}
