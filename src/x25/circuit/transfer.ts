// The data transfer phase, which switched and permanent circuits share. It hands each packet and signal
// to the part whose job it is, and answers whatever those find wrong with a reset.
import { Diagnostic, type Reason } from '../causes.js';
import { CREDIT_BYTES, DRAIN_TIMEOUT_MS } from '../limits.js';
import { type DataPacket, type Packet, intentOf } from '../packet.js';
import { Debt, type Signal, costOf } from '../signals.js';
import { Interrupts } from './interrupts.js';
import type { Sizes } from './negotiation.js';
import type { CircuitStatus, Port } from './port.js';
import { type Account, Receiver } from './receiver.js';
import { type ResetOwner, Resets } from './resets.js';
import { type Flow, Sender } from './sender.js';

/** The diagnostic for a packet that is wrong on a channel in any state. */
export function faultOf(packet: Packet): number | undefined {
  const intent = intentOf(packet);
  if (intent === 'restart' || intent === 'restart_confirm') return Diagnostic.restartOnChannel;
  return packet.type === 'malformed' ? packet.diagnostic : undefined;
}

/** Sets a call up or clears it, and so has no place in this phase. */
export function isAboutTheCall(packet: Packet): boolean {
  const intent = intentOf(packet);
  return intent === 'call' || intent === 'accept' || intent === 'clear' || intent === 'clear_confirm';
}

export class Transfer implements ResetOwner {
  readonly resets: Resets;
  readonly #outward: Flow;
  readonly #inward: Flow;
  readonly #debt: Debt;
  readonly #account: Account = { spent: 0, returned: 0, allowance: CREDIT_BYTES };
  #sender: Sender;
  #receiver: Receiver;
  #interrupts: Interrupts;
  #sentBytes = 0;
  #receivedBytes = 0;
  /** Set once the far leg has left. */
  #onDrained: (() => void) | undefined;

  constructor(
    private readonly port: Port,
    { packetSize, window }: Sizes,
    weCalled: boolean,
    readonly giveUp: () => void,
  ) {
    const fromCalled = { packetSize: packetSize.fromCalled, window: window.fromCalled };
    const fromCalling = { packetSize: packetSize.fromCalling, window: window.fromCalling };
    [this.#outward, this.#inward] = weCalled ? [fromCalling, fromCalled] : [fromCalled, fromCalling];
    this.resets = new Resets(port, this);
    this.#debt = new Debt((signal) => port.emit(signal));
    this.#sender = new Sender(this.#outward, port.profile.modulo, this.#debt);
    this.#receiver = new Receiver(this.#inward, port.profile.modulo, this.#account);
    this.#interrupts = new Interrupts(port);
  }

  get wantsToSend(): boolean {
    return this.resets.state === 'ready' && (this.#sender.canSend || this.#receiver.owesAcknowledgement);
  }

  get queuedPackets(): number {
    return this.#sender.queuedPackets;
  }

  receive(packet: Packet): void {
    if (packet.type === 'reset') this.resets.fromPeer(packet);
    else if (this.resets.state === 'sent') {
      if (packet.type === 'reset_confirm') this.resets.confirmedByPeer();
    } else {
      const diagnostic = faultOf(packet) ?? this.#take(packet);
      if (diagnostic !== undefined) this.resets.onError(diagnostic);
    }
    this.#proceed();
  }

  signal(signal: Signal): void {
    const stale = this.resets.farLegIsStale;
    switch (signal.type) {
      case 'data':
        if (stale) this.#drop(costOf(signal));
        else this.#sender.add(signal);
        break;
      case 'credit':
        this.#account.returned += signal.amount;
        this.#receiver.release();
        break;
      case 'interrupt':
        if (!stale) this.#interrupts.fromFarLeg(signal.data);
        break;
      case 'interrupt_confirm':
        if (!stale) this.#interrupts.confirmedByFarLeg();
        break;
      case 'reset':
        this.resets.fromFarLeg(signal);
        break;
      case 'reset_confirm':
        this.resets.confirmedByFarLeg();
        break;
    }
    this.#proceed();
  }

  pull(): Uint8Array | undefined {
    if (!this.wantsToSend) return undefined;
    const receiveNumber = this.#receiver.acknowledge();
    if (!this.#sender.canSend) return this.port.encode({ type: 'rr', receiveNumber });
    const sendNumber = this.#sender.nextNumber;
    const { data, more, qualified, delivery } = this.#sender.take();
    this.#sentBytes += data.length;
    if (this.#onDrained) {
      this.port.stopTimer();
      this.#proceed();
    }
    return this.port.encode({ type: 'data', sendNumber, receiveNumber, data, more, qualified, delivery });
  }

  /** The far leg has left. What it sent still goes to the peer, unless the peer takes none for too long. */
  drain(onDrained: () => void): void {
    this.port.leg = undefined;
    this.#onDrained = onDrained;
    this.#sender.finish();
    // A peer may read only while it can write, so its data is acknowledged, and dropped, from now on.
    this.#account.allowance = Infinity;
    this.#receiver.release();
    this.resets.farLegLeft();
    this.#proceed();
  }

  startOver(tellFarLeg?: Reason): void {
    if (tellFarLeg) {
      const { cause, diagnostic } = tellFarLeg;
      this.#debt.pay();
      this.port.emit({ type: 'reset', cause, diagnostic, lost: this.#sender.unfinished });
    }
    // Only after the reset: before it, this credit would confirm the delivery of what was dropped.
    this.#drop(this.#sender.unearnedCredit);
    this.#sender = new Sender(this.#outward, this.port.profile.modulo, this.#debt);
    this.#receiver = new Receiver(this.#inward, this.port.profile.modulo, this.#account);
    this.#interrupts = new Interrupts(this.port);
  }

  status(): Omit<CircuitStatus, 'channel' | 'direction'> {
    const { queuedPackets } = this.#sender;
    const state = this.#onDrained ? 'draining' : this.resets.state === 'ready' ? 'open' : 'resetting';
    const [sentBytes, receivedBytes] = [this.#sentBytes, this.#receivedBytes];
    return { state, ...this.#outward, sentBytes, receivedBytes, queuedPackets };
  }

  /** Returns the diagnostic if the packet is wrong. */
  #take(packet: Packet): number | undefined {
    if (this.resets.state === 'received') {
      return this.port.profile.role === 'dte' ? Diagnostic.invalidInD3 : Diagnostic.invalidInD2;
    }
    switch (packet.type) {
      case 'data':
        return this.#receiver.faultOf(packet) ?? this.#takeData(packet);
      case 'rr':
      case 'rnr':
        this.#sender.peerBusy = packet.type === 'rnr';
        return this.#sender.acknowledge(packet.receiveNumber) ? undefined : Diagnostic.badReceiveNumber;
      case 'rej':
        return Diagnostic.rejectNotSubscribed;
      case 'interrupt':
        return this.#interrupts.fromPeer(packet.data);
      case 'interrupt_confirm':
        return this.#interrupts.confirmedByPeer();
      case 'reset_confirm':
        return Diagnostic.invalidInD1;
      default:
        return Diagnostic.unidentifiable;
    }
  }

  #takeData(packet: DataPacket): number | undefined {
    if (!this.#sender.acknowledge(packet.receiveNumber)) return Diagnostic.badReceiveNumber;
    const { data, more, qualified, delivery } = packet;
    this.#receiver.take(packet);
    this.#receivedBytes += data.length;
    this.port.emit({ type: 'data', data, more, qualified, delivery });
    return undefined;
  }

  #drop(cost: number): void {
    this.#debt.add(cost, false);
    this.#debt.pay();
  }

  #proceed(): void {
    if (this.resets.state !== 'ready') return;
    this.#interrupts.sendIfWaiting();
    if (!this.#onDrained) return;
    if (this.#sender.queuedPackets === 0) this.#onDrained();
    else if (this.port.deadlineMs === Infinity) this.port.startTimer(DRAIN_TIMEOUT_MS, this.#onDrained);
  }
}
