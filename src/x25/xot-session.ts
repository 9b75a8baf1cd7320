// One XOT connection, which carries one call. There is no restart, and the channel number means nothing:
// we answer with the caller's. The first packet or signal, a call, gives the circuit its modulus.
import { Diagnostic, procedureError } from './causes.js';
import { type Carrier, Port, type Profile } from './circuit/port.js';
import { SwitchedCircuit } from './circuit/switched.js';
import { MAX_PACKET_BYTES, MAX_XOT_CONTROL_PACKETS, XOT_CALL_TIMEOUT_MS } from './limits.js';
import { type PacketType, channelOf, decodePacket, intentOf, moduloOf } from './packet.js';
import { type Defaults, STANDARD_DEFAULTS, type Signal } from './signals.js';
import { XotDecoder, encodeXotRecord } from './xot-records.js';

/** RFC 1613 has these dropped in silence. */
const LOCAL_TO_A_LINE = new Set<PacketType | undefined>([
  'restart',
  'restart_confirm',
  'rej',
  'diagnostic',
  'registration',
  'registration_confirm',
]);

const ONLY_LEG = 0;

export class XotSession {
  /** Why the connection has to be closed, if that is the peer's fault. */
  error: string | undefined;
  readonly #decoder = new XotDecoder();
  readonly #control: Uint8Array[] = [];
  readonly #carrier: Carrier & { profile: Profile; nowMs: number };
  readonly #callDeadlineMs: number;
  #circuit: SwitchedCircuit | undefined;

  /** `emit` must not call back into the session. */
  constructor(emit: (signal: Signal) => void, nowMs: number) {
    this.#callDeadlineMs = nowMs + XOT_CALL_TIMEOUT_MS;
    this.#carrier = {
      profile: { ...STANDARD_DEFAULTS, role: 'xot', maxPacketBytes: MAX_PACKET_BYTES },
      nowMs,
      send: (packet) => {
        if (this.#control.length < MAX_XOT_CONTROL_PACKETS) this.#control.push(packet);
        else this.error = 'the XOT peer does not read its answers';
      },
      openLeg: () => ONLY_LEG,
      emit: (_leg, signal) => emit(signal),
    };
  }

  /** Pull what is left, then close. Our clear needs no confirmation, because closing frees everything. */
  get finished(): boolean {
    const state = this.#circuit?.state;
    return this.error !== undefined || state === 'clearing' || state === 'closed';
  }

  get deadlineMs(): number {
    return this.finished ? Infinity : (this.#circuit?.port.deadlineMs ?? this.#callDeadlineMs);
  }

  receive(chunk: Uint8Array, nowMs: number): void {
    this.#carrier.nowMs = nowMs;
    for (const packet of this.#decoder.push(chunk)) if (!this.finished) this.#receivePacket(packet);
    if (!this.finished) this.error = this.#decoder.error;
  }

  signal(signal: Signal, nowMs: number): void {
    this.#carrier.nowMs = nowMs;
    if (signal.type === 'call') this.#open(signal.defaults, 1, ONLY_LEG);
    if (this.#circuit?.port.leg !== undefined) this.#circuit.signal(signal);
  }

  /** The next record to write. */
  pull(nowMs: number): Uint8Array | undefined {
    this.#carrier.nowMs = nowMs;
    const packet = this.#control.shift() ?? (this.finished ? undefined : this.#circuit?.pull());
    return packet && encodeXotRecord(packet);
  }

  expire(nowMs: number): void {
    this.#carrier.nowMs = nowMs;
    if (nowMs < this.deadlineMs) return;
    if (this.#circuit) this.#circuit.port.expireIfDue();
    else this.error = `no call came within ${XOT_CALL_TIMEOUT_MS / 1000} s`;
  }

  #receivePacket(bytes: Uint8Array): void {
    const packet = decodePacket(bytes);
    const modulo = moduloOf(bytes);
    if (LOCAL_TO_A_LINE.has(intentOf(packet))) return;
    if (this.#circuit) {
      if (modulo === this.#carrier.profile.modulo) this.#circuit.receive(packet);
      else this.#circuit.fail(procedureError(Diagnostic.badFormatIdentifier));
    } else if (intentOf(packet) === 'call') {
      this.#open({ ...STANDARD_DEFAULTS, modulo: modulo ?? 8 }, channelOf(bytes)).receive(packet);
    }
  }

  #open(defaults: Defaults, channel: number, leg?: number): SwitchedCircuit {
    this.#carrier.profile = { ...this.#carrier.profile, ...defaults };
    return (this.#circuit = new SwitchedCircuit(new Port(this.#carrier, channel, leg)));
  }
}
