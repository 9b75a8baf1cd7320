import { Credit } from '../../shared-memory/credit.js';
import { Kind } from '../../shared-memory/records.js';
import type { ServicePort } from '../service.js';

/** Messages on their way to the peer. Whatever is handed over and never acknowledged is counted as discarded. */
export class Uplink {
  /** On this connection. */
  handed = 0;
  /** Absent while the link is down. */
  #connection: number | undefined;
  #acknowledgedBefore = 0;
  readonly #credit: Credit;

  constructor(
    private readonly port: ServicePort,
    creditLimit: number,
  ) {
    this.#credit = new Credit(creditLimit);
  }

  get isUp(): boolean {
    return this.#connection !== undefined;
  }

  get hasRoom(): boolean {
    return this.isUp && this.#credit.available;
  }

  up(connection: number): void {
    this.#connection = connection;
    this.#acknowledgedBefore = this.port.acknowledged;
    this.handed = 0;
    this.#credit.reset();
  }

  /** Returns how many messages the peer acknowledged on the connection. */
  down(): number {
    const acknowledged = this.port.acknowledged - this.#acknowledgedBefore;
    this.#connection = undefined;
    this.port.discard(this.handed - acknowledged);
    return acknowledged;
  }

  send(message: Uint8Array): void {
    this.handed++;
    this.#credit.spend(1);
    this.port.send(Kind.message, this.#connection, message);
  }

  refund(amount: number): void {
    this.#credit.refund(amount);
  }
}
