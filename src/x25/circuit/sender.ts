// Flow control toward the peer, from one reset to the next. Data from the far leg is cut and joined to this
// leg's packet size, waits for the window, and earns its credit when it has left: with the D bit, when the
// peer has acknowledged it. Packets are counted from zero without wrapping; the modulus is only on the wire.
import { join } from '../bytes.js';
import type { Payload } from '../packet.js';
import { type Debt, costOf } from '../signals.js';

export interface Flow {
  readonly packetSize: number;
  readonly window: number;
}

export class Sender {
  peerBusy = false;
  readonly #queue: Payload[] = [];
  /** The end of an unfinished message, too short to go yet: only a full packet may carry the M bit alone. */
  #remainder: Payload | undefined;
  #sent = 0;
  #acknowledged = 0;
  /** Each cost is earned once `packets` have left. */
  readonly #unearned: { readonly packets: number; readonly cost: number; readonly delivery: boolean }[] = [];

  constructor(
    private readonly flow: Flow,
    private readonly modulo: number,
    private readonly debt: Debt,
  ) {}

  get queuedPackets(): number {
    return this.#queue.length;
  }

  get canSend(): boolean {
    return this.#queue.length > 0 && !this.peerBusy && this.#sent - this.#acknowledged < this.flow.window;
  }

  get nextNumber(): number {
    return this.#sent % this.modulo;
  }

  /** Holds data that the peer is not known to have. */
  get unfinished(): boolean {
    return this.#queue.length > 0 || this.#remainder !== undefined || this.#sent > this.#acknowledged;
  }

  get unearnedCredit(): number {
    return this.#unearned.reduce((sum, { cost }) => sum + cost, 0);
  }

  add(payload: Payload): void {
    const { more, qualified, delivery } = payload;
    const { packetSize } = this.flow;
    let data = this.#remainder ? join(this.#remainder.data, payload.data) : payload.data;
    this.#remainder = undefined;
    for (; data.length > packetSize; data = data.subarray(packetSize)) {
      this.#queue.push({ data: data.subarray(0, packetSize), more: true, qualified, delivery: false });
    }
    const last = { data, more, qualified, delivery };
    if (!more || delivery || data.length === packetSize) this.#queue.push(last);
    else if (data.length > 0) this.#remainder = last;
    this.#unearned.push({ packets: this.#sent + this.#queue.length, cost: costOf(payload), delivery });
    this.#earn();
  }

  /** No more data will come, so the remainder goes as it is. */
  finish(): void {
    if (this.#remainder) this.#queue.push(this.#remainder);
    this.#remainder = undefined;
  }

  /** Only when `canSend`. */
  take(): Payload {
    this.#sent++;
    this.#earn();
    return this.#queue.shift()!;
  }

  /** False if this P(R) acknowledges what was never sent. */
  acknowledge(receiveNumber: number): boolean {
    const advance = (receiveNumber - (this.#acknowledged % this.modulo) + this.modulo) % this.modulo;
    if (this.#acknowledged + advance > this.#sent) return false;
    this.#acknowledged += advance;
    this.#earn();
    return true;
  }

  #earn(): void {
    for (let next = this.#unearned[0]; next; next = this.#unearned[0]) {
      if (next.packets > (next.delivery ? this.#acknowledged : this.#sent)) break;
      this.debt.add(next.cost, next.delivery);
      this.#unearned.shift();
    }
    this.debt.payIfDue();
  }
}
