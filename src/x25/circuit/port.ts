// A circuit has two sides. Packets pass between it and its peer, on a line or an XOT connection;
// signals pass between it and the far leg of the call. The port is its way out on both, and its one timer.
import { causeFromDte } from '../causes.js';
import { DCE_TIMERS, DTE_TIMERS } from '../limits.js';
import { type Packet, type ValidPacket, encodePacket } from '../packet.js';
import type { Defaults, Signal } from '../signals.js';

export interface Profile extends Defaults {
  /** On XOT neither end is DTE or DCE; there we act as a DCE that always states its sizes. */
  readonly role: 'dte' | 'dce' | 'xot';
  /** The longest packet that fits in a frame. */
  readonly maxPacketBytes: number;
}

/** What carries circuits: a link's packet layer, or an XOT session. */
export interface Carrier {
  readonly profile: Profile;
  /** The time of the event that is being handled. */
  readonly nowMs: number;
  /** Queues a packet ahead of all data. */
  send(packet: Uint8Array): void;
  /** Names a new leg for the circuit on this channel. */
  openLeg(channel: number): number;
  /** Must not call back into the circuit. */
  emit(leg: number, signal: Signal): void;
}

export interface CircuitStatus {
  readonly channel: number;
  readonly state: string;
  readonly direction: 'incoming' | 'outgoing' | 'permanent';
  readonly called?: string;
  readonly calling?: string;
  readonly packetSize?: number;
  readonly window?: number;
  readonly sentBytes?: number;
  readonly receivedBytes?: number;
  readonly queuedPackets?: number;
}

export interface Circuit {
  readonly port: Port;
  /** The channel is free again. */
  readonly finished: boolean;
  /** `pull` has a packet. */
  readonly wantsToSend: boolean;
  /** Data that waits for its turn or for the window. */
  readonly queuedPackets: number;
  receive(packet: Packet): void;
  signal(signal: Signal): void;
  /** The next data packet or acknowledgement. */
  pull(): Uint8Array | undefined;
  status(): CircuitStatus;
}

export function timersOf({ role }: Profile): typeof DCE_TIMERS {
  return role === 'dte' ? DTE_TIMERS : DCE_TIMERS;
}

export class Port {
  deadlineMs = Infinity;
  #onExpiry: (() => void) | undefined;

  constructor(
    private readonly carrier: Carrier,
    readonly channel: number,
    /** Absent while there is no far leg, and then signals go nowhere. */
    public leg?: number,
  ) {}

  get profile(): Profile {
    return this.carrier.profile;
  }

  encode(packet: ValidPacket): Uint8Array {
    const { role, modulo } = this.profile;
    const allowed =
      role === 'dte' && 'cause' in packet ? { ...packet, cause: causeFromDte(packet.cause) } : packet;
    return encodePacket(allowed, this.channel, modulo);
  }

  fits(packet: ValidPacket): boolean {
    return this.encode(packet).length <= this.profile.maxPacketBytes;
  }

  send(packet: ValidPacket): void {
    this.carrier.send(this.encode(packet));
  }

  openLeg(first: Signal): void {
    this.leg = this.carrier.openLeg(this.channel);
    this.emit(first);
  }

  emit(signal: Signal): void {
    if (this.leg !== undefined) this.carrier.emit(this.leg, signal);
    if (signal.type === 'clear' || signal.type === 'refusal') this.leg = undefined;
  }

  startTimer(delayMs: number, onExpiry: () => void): void {
    this.deadlineMs = this.carrier.nowMs + delayMs;
    this.#onExpiry = onExpiry;
  }

  stopTimer(): void {
    this.deadlineMs = Infinity;
    this.#onExpiry = undefined;
  }

  expireIfDue(): void {
    if (this.deadlineMs > this.carrier.nowMs) return;
    const onExpiry = this.#onExpiry;
    this.stopTimer();
    onExpiry?.();
  }
}
