// The packet layer of one link: restart on channel 0, and a circuit on every other channel in use.
//
// Packets and signals are handed in, with the time. Signals go out through `emit`; packets are pulled when
// LAPB has room: first those that steer a circuit, in order, then data and acknowledgements, circuit by circuit.
// Legs that start here have odd numbers, and the switch gives even ones to its own.
import { Clearing, Diagnostic, type Reason, RestartCause, procedureError } from './causes.js';
import { type ChannelRanges, type Role, isOursAlone, isSwitched, pickChannel } from './channels.js';
import { CircuitTable } from './circuit-table.js';
import { PermanentCircuit } from './circuit/permanent.js';
import { type Carrier, type CircuitStatus, Port, type Profile, timersOf } from './circuit/port.js';
import { SwitchedCircuit } from './circuit/switched.js';
import { MAX_LINK_CONTROL_PACKETS } from './limits.js';
import { type Packet, channelOf, decodePacket, intentOf, moduloOf } from './packet.js';
import { type CallSignal, type Defaults, type Signal, clearSignal } from './signals.js';

export interface PacketLayerSettings extends Defaults {
  readonly channels: ChannelRanges;
  readonly permanentChannels: readonly number[];
  /** LAPB's N1, as bytes of information field. */
  readonly maxPacketBytes: number;
}

export class PacketLayer {
  state: 'down' | 'restarting' | 'ready' = 'down';
  #role: Role = 'dte';
  #table = new CircuitTable();
  #control: Uint8Array[] = [];
  #lastLeg = -1;
  /** Some peers confirm our restart even though theirs crossed it. */
  #mayStillConfirm = false;
  readonly #carrier: Carrier & { profile: Profile; nowMs: number };
  readonly #channelZero: Port;

  /** `emit` must not call back into the layer. */
  constructor(
    private readonly settings: PacketLayerSettings,
    private readonly emit: (leg: number, signal: Signal) => void,
  ) {
    this.#carrier = {
      profile: { ...settings, role: this.#role },
      nowMs: 0,
      // Only a peer that asks without ever reading can fill the queue, and it loses just its own answers.
      send: (packet) => void (this.#control.length < MAX_LINK_CONTROL_PACKETS && this.#control.push(packet)),
      openLeg: (channel) => {
        this.#lastLeg = (this.#lastLeg + 2) % 2 ** 31;
        this.#table.channelOfLeg.set(this.#lastLeg, channel);
        return this.#lastLeg;
      },
      emit: (leg, signal) => {
        if (signal.type === 'clear' || signal.type === 'refusal') this.#table.channelOfLeg.delete(leg);
        emit(leg, signal);
      },
    };
    this.#channelZero = new Port(this.#carrier, 0);
  }

  /** When to call `expire`. */
  get deadlineMs(): number {
    return Math.min(this.#channelZero.deadlineMs, this.#table.deadlineMs);
  }

  get queuedPackets(): number {
    return this.#control.length + this.#table.queuedPackets;
  }

  get channelsInUse(): number {
    return this.#table.size;
  }

  circuits(): CircuitStatus[] {
    const circuits = this.#table.all().map((circuit) => circuit.status());
    return circuits.sort((one, other) => one.channel - other.channel);
  }

  linkUp(role: Role, nowMs: number): void {
    this.#role = role;
    this.#carrier.profile = { ...this.settings, role };
    this.#carrier.nowMs = nowMs;
    this.#restart({ cause: RestartCause.networkOperational, diagnostic: Diagnostic.none });
  }

  linkDown(): void {
    this.#dropEverything('down');
  }

  /** Keeps views of `bytes`. */
  receive(bytes: Uint8Array, nowMs: number): void {
    if (this.state === 'down') return;
    this.#carrier.nowMs = nowMs;
    if (bytes.length < 2) return this.#diagnose(Diagnostic.tooShort, bytes);
    if (moduloOf(bytes) !== this.settings.modulo)
      return this.#diagnose(Diagnostic.badFormatIdentifier, bytes);
    const channel = channelOf(bytes);
    if (channel === 0) this.#receiveOnChannelZero(decodePacket(bytes), bytes);
    else if (this.state === 'ready') this.#receiveOnChannel(channel, decodePacket(bytes), bytes);
  }

  signal(leg: number, signal: Signal, nowMs: number): void {
    this.#carrier.nowMs = nowMs;
    if (signal.type === 'call') return this.#place(leg, signal);
    // A signal may cross its leg's clear, and then finds nothing.
    const circuit = this.#table.get(this.#table.channelOfLeg.get(leg) ?? 0);
    if (!circuit) return;
    if (signal.type === 'clear') this.#table.channelOfLeg.delete(leg);
    circuit.signal(signal);
    this.#table.update(circuit);
  }

  pull(nowMs: number): Uint8Array | undefined {
    this.#carrier.nowMs = nowMs;
    return this.#control.shift() ?? this.#table.pull();
  }

  expire(nowMs: number): void {
    this.#carrier.nowMs = nowMs;
    this.#channelZero.expireIfDue();
    if (this.#table.deadlineMs <= nowMs) this.#table.expire();
  }

  #receiveOnChannelZero(packet: Packet, bytes: Uint8Array): void {
    const intent = intentOf(packet);
    if (packet.type === 'restart') {
      this.#mayStillConfirm = this.state === 'restarting';
      if (this.state === 'ready') {
        this.#dropEverything('restarting');
        this.#channelZero.send({ type: 'restart_confirm' });
      }
      this.#becomeReady();
    } else if (packet.type === 'restart_confirm') {
      if (this.state === 'restarting') this.#becomeReady();
      else if (this.#mayStillConfirm) this.#mayStillConfirm = false;
      else this.#restart({ cause: RestartCause.localProcedureError, diagnostic: Diagnostic.invalidInR1 });
    } else if (intent !== 'diagnostic') {
      this.#diagnose(packet.type === 'malformed' ? packet.diagnostic : Diagnostic.unassignedChannel, bytes);
    }
  }

  #receiveOnChannel(channel: number, packet: Packet, bytes: Uint8Array): void {
    const { channels } = this.settings;
    const isCall = intentOf(packet) === 'call';
    const mayCall = !isOursAlone(channels, this.#role, channel);
    let circuit = this.#table.get(channel);
    if (
      isCall &&
      mayCall &&
      this.#role === 'dce' &&
      circuit instanceof SwitchedCircuit &&
      circuit.state === 'calling'
    ) {
      circuit.port.emit(clearSignal(Clearing.collision));
      circuit = undefined;
    }
    if (circuit) circuit.receive(packet);
    else if (!isSwitched(channels, channel)) return this.#diagnose(Diagnostic.unassignedChannel, bytes);
    else {
      const fresh = (circuit = new SwitchedCircuit(new Port(this.#carrier, channel)));
      if (isCall && !mayCall) fresh.refuse(procedureError(Diagnostic.oneWayChannel));
      else fresh.receive(packet);
    }
    this.#table.update(circuit);
  }

  #place(leg: number, call: CallSignal): void {
    if (this.state !== 'ready') return this.emit(leg, clearSignal(Clearing.linkDown));
    if (this.#control.length > MAX_LINK_CONTROL_PACKETS / 2)
      return this.emit(leg, clearSignal(Clearing.overloaded));
    const channel = pickChannel(
      this.settings.channels,
      this.#role,
      (candidate) => !this.#table.get(candidate),
    );
    if (channel === undefined) return this.emit(leg, clearSignal(Clearing.noChannel));
    const circuit = new SwitchedCircuit(new Port(this.#carrier, channel, leg));
    this.#table.channelOfLeg.set(leg, channel);
    circuit.signal(call);
    this.#table.update(circuit);
  }

  /** Repeats for as long as LAPB is up: a link that gave up would be of no use to anyone. */
  #restart({ cause, diagnostic }: Reason): void {
    this.#dropEverything('restarting');
    this.#mayStillConfirm = false;
    this.#channelZero.send({ type: 'restart', cause: this.#role === 'dte' ? 0 : cause, diagnostic });
    this.#channelZero.startTimer(timersOf(this.#carrier.profile).restartMs, () =>
      this.#restart({ cause, diagnostic: Diagnostic.restartExpired }),
    );
  }

  #becomeReady(): void {
    this.state = 'ready';
    this.#channelZero.stopTimer();
    for (const channel of this.settings.permanentChannels) {
      this.#table.update(new PermanentCircuit(new Port(this.#carrier, channel)));
    }
  }

  #dropEverything(state: 'down' | 'restarting'): void {
    this.state = state;
    for (const circuit of this.#table.all()) circuit.port.emit(clearSignal(Clearing.linkDown));
    this.#table = new CircuitTable();
    this.#control = [];
    this.#channelZero.stopTimer();
  }

  /** Only a DCE has a packet to say this with; a DTE drops what it cannot place. */
  #diagnose(diagnostic: number, bytes: Uint8Array): void {
    if (this.#role === 'dce')
      this.#channelZero.send({ type: 'diagnostic', diagnostic, header: bytes.subarray(0, 3) });
  }
}
