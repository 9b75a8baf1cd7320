// The circuits of one link, by channel and by leg: whose turn it is to send, and whose timer is next.
import type { Circuit } from './circuit/port.js';
import { MAX_CHANNEL } from './limits.js';

export class CircuitTable {
  /** No timer is due before this. It may be early: stopping a timer does not search for the next one. */
  deadlineMs = Infinity;
  /** The data packets that wait in all circuits. */
  queuedPackets = 0;
  readonly channelOfLeg = new Map<number, number>();
  readonly #byChannel = new Map<number, Circuit>();
  readonly #turns: number[] = [];
  readonly #hasTurn = new Uint8Array(MAX_CHANNEL + 1);
  readonly #queuedOn = new Map<number, number>();

  get size(): number {
    return this.#byChannel.size;
  }

  get(channel: number): Circuit | undefined {
    return this.#byChannel.get(channel);
  }

  all(): Circuit[] {
    return [...this.#byChannel.values()];
  }

  /** Call after anything has happened to a circuit, a new one included. */
  update(circuit: Circuit): void {
    const { channel, deadlineMs } = circuit.port;
    this.#countQueued(channel, circuit.queuedPackets);
    if (circuit.finished) return void this.#byChannel.delete(channel);
    this.#byChannel.set(channel, circuit);
    this.deadlineMs = Math.min(this.deadlineMs, deadlineMs);
    if (!circuit.wantsToSend || this.#hasTurn[channel]) return;
    this.#hasTurn[channel] = 1;
    this.#turns.push(channel);
  }

  /** One packet from the circuit whose turn it is. */
  pull(): Uint8Array | undefined {
    for (let channel = this.#turns.shift(); channel !== undefined; channel = this.#turns.shift()) {
      this.#hasTurn[channel] = 0;
      const circuit = this.#byChannel.get(channel);
      const packet = circuit?.pull();
      if (!circuit || !packet) continue;
      this.update(circuit);
      return packet;
    }
    return undefined;
  }

  expire(): void {
    this.deadlineMs = Infinity;
    for (const circuit of this.all()) {
      circuit.port.expireIfDue();
      this.update(circuit);
    }
  }

  #countQueued(channel: number, packets: number): void {
    this.queuedPackets += packets - (this.#queuedOn.get(channel) ?? 0);
    if (packets > 0) this.#queuedOn.set(channel, packets);
    else this.#queuedOn.delete(channel);
  }
}
