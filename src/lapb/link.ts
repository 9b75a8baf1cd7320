// LAPB as a pure state machine. Time is an argument; nothing here does I/O or sets a timer.
//
// Whoever drives a link hands it frames and requests, calls `advance` when `deadlineMs` comes, and after
// any of these pulls frames for as long as the line can take them.
import type { Fault } from './diagnosis/faults.js';
import { RoleFinder } from './diagnosis/role-finder.js';
import { type Format, command, decodeFrame, encodeFrame, isMirrored } from './frame.js';
import { Defect, defectOf } from './frmr.js';
import { connected } from './phases/connected.js';
import { connecting } from './phases/connecting.js';
import { disconnected } from './phases/disconnected.js';
import { disconnecting } from './phases/disconnecting.js';
import { frameReject } from './phases/frame-reject.js';
import type { LinkSettings } from './settings.js';
import { type Phase, Station, formatFor } from './station.js';
import { type LinkStatus, statusOf } from './status.js';
import type { LinkMonitor, LinkState, LinkUser } from './user.js';

const PHASES: Record<LinkState, Phase> = {
  disconnected,
  connecting,
  disconnecting,
  connected,
  frame_reject: frameReject,
};

export class Link {
  readonly #station: Station;
  readonly #roleFinder: RoleFinder;

  /** The link is out of service until `start`. */
  constructor(settings: LinkSettings, user: LinkUser, monitor: LinkMonitor = {}) {
    this.#station = new Station(settings, user, monitor);
    this.#roleFinder = new RoleFinder(this.#station);
  }

  get state(): LinkState {
    return this.#station.state;
  }

  /** The role and modulo in force, which `auto` may change. */
  get format(): Format {
    return this.#station.format;
  }

  /** As of the last `advance`, or the last `pull` that found nothing. */
  get fault(): Fault | undefined {
    return this.#station.inService ? this.#station.diagnosis.fault : undefined;
  }

  /** Messages taken from the user and not yet acknowledged. */
  get unacknowledged(): number {
    return this.#station.transfer?.sender.held ?? 0;
  }

  get deadlineMs(): number {
    return Math.min(this.phaseDeadlineMs, this.#roleFinder.deadlineMs, this.#station.diagnosis.deadlineMs);
  }

  /** The protocol's own timers: enough for a driver that neither probes nor reads `fault`. */
  get phaseDeadlineMs(): number {
    const station = this.#station;
    return station.state === 'connected' ? station.transfer!.deadlineMs : station.deadlineMs;
  }

  status(nowMs: number): LinkStatus {
    return statusOf(this.#station, nowMs);
  }

  /** A new role, modulo or addresses apply only to a link that is disconnected. */
  configure(settings: LinkSettings, nowMs: number): void {
    const station = this.#at(nowMs);
    const before = station.settings;
    station.settings = settings;
    if (station.state !== 'disconnected') return;
    station.format = formatFor(settings);
    if (settings.role !== before.role || settings.t1Ms !== before.t1Ms) station.pause();
  }

  /** Puts the link in service. Unless it waits, it connects now and after every failure. */
  start(nowMs: number): void {
    const station = this.#at(nowMs);
    if (station.inService) return;
    station.inService = true;
    station.diagnosis.forget();
    if (station.persists) this.connect(nowMs);
    else if (station.state === 'disconnected') station.pause();
  }

  /** Takes the link down and out of service. */
  stop(nowMs: number): void {
    const station = this.#at(nowMs);
    station.inService = false;
    this.#roleFinder.stop();
    this.disconnect(nowMs);
    if (station.state === 'disconnected') station.pause();
  }

  /** The line is gone: out of service at once, with no frame and no timer left. */
  abandon(nowMs: number): void {
    const station = this.#at(nowMs);
    station.inService = false;
    station.outbox.length = station.unansweredSabms = 0;
    this.#roleFinder.stop();
    station.becomeDisconnected('line_down');
  }

  connect(nowMs: number): void {
    const station = this.#at(nowMs);
    if (station.state === 'disconnected') station.begin();
    else if (station.state === 'disconnecting') station.connectsNext = true;
  }

  disconnect(nowMs: number): void {
    const station = this.#at(nowMs);
    station.connectsNext = false;
    if (station.transfer) {
      station.sendDisc('requested');
    } else if (station.state === 'connecting') {
      // The peer may have taken our SABM, but there is nothing to wait for.
      station.send(command('disc', true));
      station.becomeDisconnected('requested');
    }
  }

  reset(nowMs: number): void {
    const station = this.#at(nowMs);
    if (station.transfer) station.reset('requested');
    else if (station.inService) this.connect(nowMs);
  }

  /** The user can take data again. */
  resume(nowMs: number): void {
    const station = this.#at(nowMs);
    if (station.state === 'connected') station.transfer!.receiver.resume();
  }

  /** The line carried bytes, whether or not they make a frame: this tells a garbled line from a silent one. */
  heardBytes(nowMs: number): void {
    this.#at(nowMs).diagnosis.heardBytes();
  }

  /** Takes a frame from its address on, without FCS. Keeps no reference to `bytes`. */
  receive(bytes: Uint8Array, nowMs: number): void {
    const station = this.#at(nowMs);
    const frame = decodeFrame(bytes, station.format);
    if (typeof frame === 'string') return this.#drop(bytes, frame);
    if (frame.type !== 'undefined') station.monitor.frameReceived?.(frame.type);

    const defect = defectOf(frame, station.settings, station.format.modulo);
    if (defect === Defect.none) {
      station.diagnosis.heardFrame();
      this.#roleFinder.heardPeer();
      return PHASES[station.state].receive(station, frame, bytes);
    }
    if (isMirrored(frame) && frame.info.length === 0) {
      station.diagnosis.heardFrame();
      this.#roleFinder.heardMirrored(frame);
    }
    // On a looped line our own DM comes back as a command; answering that would never end.
    if (frame.type === 'dm' && frame.command) return;
    PHASES[station.state].receiveDefective?.(station, frame, bytes, defect);
  }

  /** Runs the timers that are due. */
  advance(nowMs: number): void {
    const station = this.#at(nowMs);
    if (nowMs >= this.phaseDeadlineMs) {
      this.#roleFinder.timedOut();
      PHASES[station.state].expire(station);
    }
    if (nowMs >= this.#roleFinder.deadlineMs) this.#roleFinder.expire();
    station.diagnose();
  }

  /** The next frame for the line, on which it will start at `startMs`. */
  pull(nowMs: number, startMs: number = nowMs): Uint8Array | undefined {
    const station = this.#at(nowMs);
    const frame =
      this.#roleFinder.pull() ??
      station.pull() ??
      (station.state === 'connected' ? station.transfer!.pull(startMs) : undefined);
    if (!frame) {
      station.diagnose();
      return undefined;
    }
    station.monitor.frameSent?.(frame.type);
    return encodeFrame(frame, station.format);
  }

  #at(nowMs: number): Station {
    this.#station.nowMs = nowMs;
    return this.#station;
  }

  #drop(bytes: Uint8Array, reason: 'short' | 'address'): void {
    const { monitor, diagnosis, format, transfer } = this.#station;
    monitor.frameDropped?.(reason);
    if (transfer || bytes.length !== 2) return;
    if (typeof decodeFrame(bytes, { ...format, multilink: !format.multilink }) === 'string') return;
    diagnosis.heardFrame();
    diagnosis.suspect('mlp_mismatch');
  }
}
