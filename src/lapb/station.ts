// One end of a link: its state, and the moves that the procedures in `phases/` are made of.
import { Diagnosis } from './diagnosis/diagnosis.js';
import { type Format, type Frame, type Modulo, type ReceivedFrame, command, response } from './frame.js';
import type { Defect } from './frmr.js';
import type { LinkSettings } from './settings.js';
import { Transfer } from './transfer/transfer.js';
import { type LinkMonitor, type LinkState, type LinkUser, type Reason, isUp } from './user.js';

/** Past this an unnumbered frame is dropped, as the line might have done; T1 repeats what matters. */
const OUTBOX_LIMIT = 32;

/** The procedures of one state. */
export interface Phase {
  /** Takes a frame that has no defect; `bytes` is the frame as it came. */
  receive(station: Station, frame: ReceivedFrame, bytes: Uint8Array): void;
  /** Takes any other. Without this they are ignored. */
  receiveDefective?(station: Station, frame: ReceivedFrame, bytes: Uint8Array, defect: Defect): void;
  /** The station's `deadlineMs` has come. */
  expire(station: Station): void;
}

export class Station {
  state: LinkState = 'disconnected';
  format: Format;
  nowMs = 0;
  /** Out of service, it refuses SABM and starts nothing. */
  inService = false;
  /** Present while the link is up. */
  transfer: Transfer | undefined;
  readonly diagnosis = new Diagnosis(this);
  readonly outbox: Frame[] = [];

  /** T1 for an unnumbered frame, or the pause before the next attempt. */
  deadlineMs = Infinity;
  tries = 0;
  /** SABMs of ours whose UA may still come. */
  unansweredSabms = 0;
  refusals = 0;
  /** Whether we took the peer's modulo when SABM last crossed SABME. */
  gaveWay = false;
  /** Whether SABM follows the DISC that is under way. */
  connectsNext = false;
  lastFrmr: { readonly sent: boolean; readonly info: Uint8Array } | undefined;
  #repeated = response('dm', false);
  #hasAsked = false;

  constructor(
    public settings: LinkSettings,
    readonly user: LinkUser,
    readonly monitor: LinkMonitor,
  ) {
    this.format = formatFor(settings);
  }

  send(frame: Frame): void {
    if (this.outbox.length < OUTBOX_LIMIT) this.outbox.push(frame);
  }

  pull(): Frame | undefined {
    const frame = this.outbox.shift();
    if (frame === this.#repeated) this.#hasAsked = true;
    if (frame?.type === 'sabm' || frame?.type === 'sabme') this.unansweredSabms++;
    return frame;
  }

  /** Whether a UA or DM can be the answer to our command: it has F, and the line has taken the command. */
  isAnswer(frame: ReceivedFrame): boolean {
    return frame.pf && this.#hasAsked;
  }

  answer(type: 'ua' | 'dm', to: ReceivedFrame): void {
    this.send(response(type, to.pf));
  }

  adoptModulo(modulo: Modulo): void {
    this.format = { ...this.format, modulo };
  }

  /** Whether the link is to bring itself up without being asked. */
  get persists(): boolean {
    return this.inService && this.settings.start !== 'wait';
  }

  /** One attempt to bring the link up, in the configured way. */
  begin(): void {
    if (this.settings.start === 'disc') this.sendDisc('starting', true);
    else this.sendSabm('starting');
  }

  sendSabm(reason: Reason): void {
    this.#insist(command(this.format.modulo === 8 ? 'sabm' : 'sabme', true));
    this.#enter('connecting', reason);
  }

  sendDisc(reason: Reason, connectsNext = false): void {
    this.connectsNext = connectsNext;
    this.#insist(command('disc', true));
    this.#enter('disconnecting', reason);
  }

  sendFrmr(info: Uint8Array, final: boolean): void {
    this.lastFrmr = { sent: true, info };
    this.#insist(response('frmr', final, 0, info));
    this.#repeated = response('frmr', false, 0, info);
    this.#enter('frame_reject', 'bad_frame');
  }

  reset(reason: Reason): void {
    this.monitor.count?.('reset');
    this.sendSabm(reason);
  }

  /** The peer has reset the link, and we are about to agree. */
  noteReset(): void {
    this.monitor.count?.('reset');
    this.#enter('connecting', 'peer_reset');
  }

  becomeConnected(reason: Reason): void {
    this.#withdraw();
    this.deadlineMs = Infinity;
    this.tries = this.refusals = 0;
    this.gaveWay = false;
    this.transfer = new Transfer(this);
    this.diagnosis.connected();
    this.#enter('connected', reason);
  }

  becomeDisconnected(reason: Reason): void {
    this.#withdraw();
    this.tries = 0;
    this.connectsNext = false;
    this.pause();
    this.#enter('disconnected', reason);
  }

  /** Waits one T1, if there is an attempt or a DCE's DM to come. */
  pause(): void {
    const acts = this.persists || (this.inService && this.format.role === 'dce');
    this.deadlineMs = acts ? this.nowMs + this.settings.t1Ms : Infinity;
  }

  /** T1 ran out on an unnumbered frame. */
  repeat(): void {
    this.monitor.count?.('t1_timeout');
    if (this.tries >= this.settings.n2) this.fail();
    else this.#try();
  }

  fail(): void {
    this.monitor.count?.('n2_failure');
    // If only one direction is broken, this is how the peer finds out.
    if (isUp(this.state)) this.send(response('dm', false));
    this.becomeDisconnected('no_answer');
  }

  diagnose(): void {
    const transfer = this.state === 'connected' ? this.transfer : undefined;
    const expectsAnswer = this.inService && transfer?.recovery.t1AtMs !== Infinity;
    this.diagnosis.update(expectsAnswer, transfer?.blocked);
  }

  #insist(frame: Frame): void {
    this.#withdraw();
    this.#repeated = frame;
    this.#hasAsked = false;
    this.tries = 0;
    this.#try();
  }

  #try(): void {
    const frame = this.#repeated;
    this.tries++;
    this.deadlineMs = this.nowMs + this.settings.t1Ms;
    if (!this.outbox.includes(frame)) this.send(frame);
  }

  /** A command that a stalled line has yet to take would only mislead the peer once we have moved on. */
  #withdraw(): void {
    const at = this.outbox.indexOf(this.#repeated);
    if (at >= 0) this.outbox.splice(at, 1);
  }

  #enter(to: LinkState, reason: Reason): void {
    const from = this.state;
    if (to === from) return;
    const closed = isUp(to) ? undefined : this.transfer;
    if (closed) this.transfer = undefined;
    this.state = to;
    this.user.changed({ from, to, reason, ended: closed !== undefined, discarded: closed?.close() ?? 0 });
  }
}

export function formatFor({ role, modulo, multilink, window, srej }: LinkSettings): Format {
  const likelyModulo = window > 7 || srej ? 128 : 8;
  return {
    role: role === 'auto' ? 'dte' : role,
    modulo: modulo === 'auto' ? likelyModulo : modulo,
    multilink,
  };
}
