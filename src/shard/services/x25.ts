import type { Role } from '../../lapb/frame.js';
import { Credit, RECORD_COST, Refunds } from '../../shared-memory/credit.js';
import { Kind } from '../../shared-memory/records.js';
import type { CircuitStatus } from '../../x25/circuit/port.js';
import { RING_CREDIT } from '../../x25/limits.js';
import { PacketLayer, type PacketLayerSettings } from '../../x25/packet-layer.js';
import { decodeSignal, encodeSignal } from '../../x25/signal-codec.js';
import { isUnbounded } from '../../x25/signals.js';
import { Column } from '../counters.js';
import type { ServiceContext, ShardService } from './service.js';

export interface X25Details {
  readonly state: PacketLayer['state'];
  readonly circuits: readonly CircuitStatus[];
}

/** Runs the packet layer on a link, and passes its signals to and from the switch on the main thread. */
export class X25Service implements ShardService {
  readonly #layer: PacketLayer;
  readonly #credit = new Credit(RING_CREDIT.bytesToSwitch);
  readonly #refunds: Refunds;

  constructor(
    private readonly context: ServiceContext,
    settings: PacketLayerSettings,
  ) {
    this.#refunds = new Refunds(RING_CREDIT.signalsToWorker, (count) =>
      context.send(Kind.messageCredit, count),
    );
    this.#layer = new PacketLayer(settings, (leg, signal) => {
      const bytes = encodeSignal(signal);
      this.#credit.spend(bytes.length + RECORD_COST);
      context.send(Kind.signal, leg, bytes);
    });
  }

  get idle(): boolean {
    return this.#layer.queuedPackets === 0;
  }

  get held(): number {
    return this.#layer.queuedPackets;
  }

  get deadlineMs(): number {
    return this.#layer.deadlineMs;
  }

  next(): Uint8Array | undefined {
    return this.#layer.pull(this.context.clock.nowMs);
  }

  deliver(data: Uint8Array): boolean {
    if (!this.#credit.available) return false;
    this.#layer.receive(new Uint8Array(data), this.context.clock.nowMs);
    return true;
  }

  linkUp(_connection: number, role: Role): void {
    this.#layer.linkUp(role, this.context.clock.nowMs);
  }

  linkDown(unacknowledged: number): void {
    this.context.counters[Column.discarded]! += unacknowledged + this.#layer.queuedPackets;
    this.#layer.linkDown();
  }

  take(kind: number, value: number, payload: Uint8Array): void {
    if (kind === Kind.messageCredit) {
      this.#credit.refund(value);
      if (this.#credit.available) this.context.resume();
      return;
    }
    const signal = decodeSignal(payload);
    if (isUnbounded(signal)) this.#refunds.add(1);
    this.#layer.signal(value, signal, this.context.clock.nowMs);
  }

  expire(): void {
    this.#layer.expire(this.context.clock.nowMs);
  }

  details(): X25Details {
    return { state: this.#layer.state, circuits: this.#layer.circuits() };
  }
}
