// Call set-up and clearing, on a line or on XOT.
//
//   idle ─ peer's call ─▶ offered ─ far leg accepts ─┐
//     └── far leg's call ─▶ calling ─ peer accepts ──┴▶ open ─ far leg clears, data drains ─▶ clearing
//
// An error leads to `clearing` from any state. The peer's clear, or its confirmation of ours, ends in `closed`.
import {
  BAD_FACILITY_PARAMETER,
  type CallFields,
  NO_FIELDS,
  facilityBytes,
  fastSelectOf,
} from '../call-fields.js';
import { ClearCause, Clearing, Diagnostic, type Reason, procedureError } from '../causes.js';
import { MAX_FACILITY_BYTES, MAX_FAST_SELECT_BYTES, MAX_USER_DATA_BYTES, TRIES } from '../limits.js';
import { type CallSetup, type Packet, intentOf } from '../packet.js';
import { type ClearSignal, type Signal, clearSignal } from '../signals.js';
import {
  type Sizes,
  agreement,
  answer,
  proposal,
  sizesOn,
  windowIsPossible,
  wishesOf,
} from './negotiation.js';
import { type Circuit, type CircuitStatus, type Port, timersOf } from './port.js';
import { Transfer, faultOf, isAboutTheCall } from './transfer.js';

export class SwitchedCircuit implements Circuit {
  state: 'idle' | 'offered' | 'calling' | 'open' | 'clearing' | 'closed' = 'idle';
  #weCalled = false;
  /** The call as it stood on this leg. */
  #call = NO_FIELDS;
  #transfer: Transfer | undefined;

  constructor(readonly port: Port) {}

  get finished(): boolean {
    return this.state === 'closed';
  }

  get wantsToSend(): boolean {
    return this.#transfer?.wantsToSend ?? false;
  }

  get queuedPackets(): number {
    return this.#transfer?.queuedPackets ?? 0;
  }

  pull(): Uint8Array | undefined {
    return this.#transfer?.pull();
  }

  receive(packet: Packet): void {
    const { state, port } = this;
    const intent = intentOf(packet);
    if (packet.type === 'clear') {
      port.emit(clearSignal(packet, packet.fields && this.#answerFields(packet.fields)));
      if (state !== 'clearing') port.send({ type: 'clear_confirm' });
      return this.#enter('closed');
    }
    if (state === 'clearing') return intent === 'clear_confirm' ? this.#enter('closed') : undefined;
    if (state === 'idle' && intent === 'call') return this.#offer(packet);
    if (state === 'calling' && packet.type === 'accept') return this.#connect(packet);
    // In a call collision the DTE's call goes on. A DCE has given up its own before it gets here.
    if (state === 'calling' && intent === 'call' && port.profile.role === 'dte') return;
    if (this.#transfer && !isAboutTheCall(packet)) return this.#transfer.receive(packet);
    const badAccept = packet.type === 'malformed' && intent === 'accept';
    this.fail(badAccept ? packet : procedureError(faultOf(packet) ?? this.#wrongState()));
  }

  signal(signal: Signal): void {
    if (signal.type === 'call') this.#place(signal);
    else if (signal.type === 'accept') this.#accept(signal);
    else if (signal.type !== 'clear') this.#transfer?.signal(signal);
    else if (this.#transfer) this.#transfer.drain(() => this.#clear(signal));
    else {
      this.port.leg = undefined;
      this.#clear(signal);
    }
  }

  /** Clears both ways for something that the peer did. */
  fail({ cause, diagnostic }: Reason): void {
    const farCause = cause === ClearCause.localProcedureError ? ClearCause.remoteProcedureError : cause;
    this.port.emit(clearSignal({ cause: farCause, diagnostic }));
    this.#clear(clearSignal({ cause, diagnostic }));
  }

  /** Turns the peer's call away without routing it. */
  refuse({ cause, diagnostic }: Reason): void {
    this.port.openLeg({ type: 'refusal', cause, diagnostic });
    this.fail({ cause, diagnostic });
  }

  status(): CircuitStatus {
    const { called, calling } = this.#call;
    const direction = this.#weCalled ? 'outgoing' : 'incoming';
    return {
      channel: this.port.channel,
      state: this.state,
      direction,
      called,
      calling,
      ...this.#transfer?.status(),
    };
  }

  #offer(packet: Packet): void {
    if (packet.type !== 'call') return this.refuse(packet as Reason);
    const { profile } = this.port;
    const { fields, delivery } = packet;
    this.#call = fields;
    if (!windowIsPossible(profile, fields)) return this.refuse(BAD_FACILITY_PARAMETER);
    if (this.#isTooLong(fields)) return this.refuse(procedureError(Diagnostic.tooLong));
    this.#enter('offered');
    const { modulo, packetSize, window } = profile;
    const onward = { ...fields, ...wishesOf(profile, fields) };
    this.port.openLeg({ type: 'call', fields: onward, delivery, defaults: { modulo, packetSize, window } });
  }

  #accept({ fields: far, delivery }: CallSetup): void {
    if (this.state !== 'offered') return;
    const { profile } = this.port;
    if (fastSelectOf(this.#call) === 'restricted') {
      return this.fail({
        cause: ClearCause.incompatibleDestination,
        diagnostic: Diagnostic.conflictsWithFacility,
      });
    }
    const fields = { ...this.#answerFields(far), ...answer(profile, this.#call, far) };
    if (!this.#fits('accept', fields)) return this.fail(Clearing.tooLong);
    this.port.send({ type: 'accept', fields, delivery });
    this.#open(sizesOn(profile, fields));
  }

  #place({ fields: wishes, delivery }: CallSetup): void {
    const { port } = this;
    this.#weCalled = true;
    this.#call = { ...wishes, ...proposal(port.profile, wishes) };
    if (!this.#fits('call', this.#call)) {
      port.emit(clearSignal(Clearing.tooLong));
      return this.#enter('closed');
    }
    this.#enter('calling');
    port.send({ type: 'call', fields: this.#call, delivery });
    port.startTimer(timersOf(port.profile).callMs, () => this.fail(procedureError(Diagnostic.callExpired)));
  }

  #connect({ fields, delivery }: CallSetup): void {
    if (fastSelectOf(this.#call) === 'restricted')
      return this.fail(procedureError(Diagnostic.conflictsWithFacility));
    if (this.#isTooLong(fields)) return this.fail(procedureError(Diagnostic.tooLong));
    const sizes = agreement(this.port.profile, this.#call, fields);
    if (!sizes) return this.fail(BAD_FACILITY_PARAMETER);
    const onward = { ...this.#answerFields(fields), ...sizes };
    if (facilityBytes(onward) > MAX_FACILITY_BYTES)
      return this.fail(procedureError(Diagnostic.badFacilityLength));
    this.port.emit({ type: 'accept', fields: onward, delivery });
    this.#open(sizes);
  }

  #open(sizes: Sizes): void {
    this.#enter('open');
    const giveUp = (): void => this.fail(procedureError(Diagnostic.resetExpired));
    this.#transfer = new Transfer(this.port, sizes, this.#weCalled, giveUp);
  }

  #clear(signal: ClearSignal, tries = 1): void {
    const { port } = this;
    this.#enter('clearing');
    const fields = signal.fields && this.#answerFields(signal.fields);
    const long = clearSignal(signal, fields);
    const worthIt = fields && fields.facilities.length + fields.userData.length > 0 && port.fits(long);
    port.send(worthIt ? long : clearSignal(signal));
    port.startTimer(timersOf(port.profile).clearMs, () => {
      if (tries < TRIES)
        this.#clear(clearSignal({ ...signal, diagnostic: Diagnostic.clearExpired }), tries + 1);
      else this.#enter('closed');
    });
  }

  #enter(state: SwitchedCircuit['state']): void {
    this.state = state;
    this.#transfer = undefined;
    this.port.stopTimer();
  }

  /** What an accept or a clear passes on: its facilities, and its user data if the call was fast select. */
  #answerFields({ facilities, userData }: CallFields): CallFields {
    const room = fastSelectOf(this.#call) === 'none' ? 0 : MAX_FAST_SELECT_BYTES;
    return { ...NO_FIELDS, facilities, userData: userData.subarray(0, room) };
  }

  #isTooLong({ userData }: CallFields): boolean {
    return (
      userData.length > (fastSelectOf(this.#call) === 'none' ? MAX_USER_DATA_BYTES : MAX_FAST_SELECT_BYTES)
    );
  }

  #fits(type: 'call' | 'accept', fields: CallFields): boolean {
    return facilityBytes(fields) <= MAX_FACILITY_BYTES && this.port.fits({ type, fields, delivery: false });
  }

  /** The standard names a pending call's state after who placed it: p2 the DTE, p3 the DCE. */
  #wrongState(): number {
    if (this.state === 'idle') return Diagnostic.invalidInP1;
    if (this.state === 'open') return Diagnostic.invalidInP4;
    return this.#weCalled === (this.port.profile.role === 'dte')
      ? Diagnostic.invalidInP2
      : Diagnostic.invalidInP3;
  }
}
