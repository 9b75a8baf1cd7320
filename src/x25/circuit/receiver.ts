// Flow control from the peer, from one reset to the next. A good packet goes to the far leg at once, so
// nothing is queued here. What waits is its acknowledgement, until the far leg has returned enough credit:
// all of it for a packet with the D bit. A slow far leg thus closes the peer's window, and needs no RNR.
import { Diagnostic } from '../causes.js';
import type { DataPacket } from '../packet.js';
import { costOf } from '../signals.js';
import type { Flow } from './sender.js';

/** The cost of all data passed to the far leg, and how much of it has come back. It outlives resets. */
export interface Account {
  spent: number;
  returned: number;
  /** How far `spent` may run ahead. */
  allowance: number;
}

export class Receiver {
  #received = 0;
  #acknowledged = 0;
  /** For each packet that may not be acknowledged yet, the `spent` that it brought the account to. */
  readonly #held: { readonly spent: number; readonly delivery: boolean }[] = [];
  /** The Q bit of the message that is under way. */
  #qualified: boolean | undefined;

  constructor(
    private readonly flow: Flow,
    private readonly modulo: number,
    private readonly account: Account,
  ) {}

  get owesAcknowledgement(): boolean {
    return this.#received - this.#held.length > this.#acknowledged;
  }

  /** The diagnostic for a packet that may not be taken. */
  faultOf(packet: DataPacket): number | undefined {
    const inWindow = this.#received - this.#acknowledged < this.flow.window;
    if (packet.sendNumber !== this.#received % this.modulo || !inWindow) return Diagnostic.badSendNumber;
    if (packet.data.length > this.flow.packetSize) return Diagnostic.tooLong;
    return this.#qualified === !packet.qualified ? Diagnostic.inconsistentQBit : undefined;
  }

  take(packet: DataPacket): void {
    this.#received++;
    this.#qualified = packet.more ? packet.qualified : undefined;
    this.account.spent += costOf(packet);
    this.#held.push({ spent: this.account.spent, delivery: packet.delivery });
    this.release();
  }

  /** Call when the account has changed. */
  release(): void {
    const { returned, allowance } = this.account;
    for (let next = this.#held[0]; next; next = this.#held[0]) {
      if (next.spent - returned > (next.delivery ? 0 : allowance)) break;
      this.#held.shift();
    }
  }

  /** The P(R) for a packet that leaves now. */
  acknowledge(): number {
    this.#acknowledged = this.#received - this.#held.length;
    return this.#acknowledged % this.modulo;
  }
}
