// The least that can stand in for the switch: every leg that one packet layer opens goes to the other.
// PVCs with the same channel number are joined. Signals wait in order, as they do in the rings.
import { NO_FIELDS } from '../../../src/x25/call-fields.js';
import type { PacketLayer } from '../../../src/x25/packet-layer.js';
import type { Signal } from '../../../src/x25/signals.js';

export class Patch {
  readonly farLegs = [new Map<number, number>(), new Map<number, number>()];
  readonly #offers = [new Map<number, number>(), new Map<number, number>()];
  readonly #waiting: [number, number, Signal][] = [];
  #lastLeg = 0;

  constructor(private readonly layers: readonly PacketLayer[]) {}

  get waiting(): number {
    return this.#waiting.length;
  }

  emit(side: number, leg: number, signal: Signal): void {
    this.#waiting.push([side, leg, signal]);
  }

  run(nowMs: number, most = Infinity): void {
    for (let count = 0; count < most && this.#waiting.length > 0; count++)
      this.#pass(...this.#waiting.shift()!, nowMs);
  }

  #pass(side: number, leg: number, signal: Signal, nowMs: number): void {
    const far = 1 - side;
    if (signal.type === 'offer') return this.#offer(side, leg, signal.channel, nowMs);
    if (signal.type === 'call') this.#join(side, leg, (this.#lastLeg += 2));
    const farLeg = this.farLegs[side].get(leg);
    if (signal.type === 'clear') {
      for (const [channel, offered] of this.#offers[side])
        if (offered === leg) this.#offers[side].delete(channel);
      this.farLegs[side].delete(leg);
      this.farLegs[far].delete(farLeg!);
    }
    if (farLeg !== undefined) this.layers[far].signal(farLeg, signal, nowMs);
  }

  #offer(side: number, leg: number, channel: number, nowMs: number): void {
    const farLeg = this.#offers[1 - side].get(channel);
    if (farLeg === undefined) return void this.#offers[side].set(channel, leg);
    this.#offers[1 - side].delete(channel);
    this.#join(side, leg, farLeg);
    const accept = { type: 'accept', fields: NO_FIELDS, delivery: false } as const;
    this.layers[side].signal(leg, accept, nowMs);
    this.layers[1 - side].signal(farLeg, accept, nowMs);
  }

  #join(side: number, leg: number, farLeg: number): void {
    this.farLegs[side].set(leg, farLeg);
    this.farLegs[1 - side].set(farLeg, leg);
  }
}
