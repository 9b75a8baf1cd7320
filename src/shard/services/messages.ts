import { Credit, RECORD_COST, Refunds, creditFor, messageCreditFor } from '../../shared-memory/credit.js';
import { Kind } from '../../shared-memory/records.js';
import type { ServiceContext, ShardService } from './service.js';

/**
 * Passes messages between a link and its client on the main thread. That thread counts what is lost,
 * since it has to when a worker dies.
 */
export class MessagesService implements ShardService {
  #waiting: Uint8Array[] = [];
  /** Absent while the link is down. */
  #connection: number | undefined;
  #hasClient = false;
  readonly #credit: Credit;
  readonly #refunds: Refunds;

  constructor(private readonly context: ServiceContext) {
    const { settings } = context.spec;
    this.#credit = new Credit(creditFor(settings));
    this.#refunds = new Refunds(messageCreditFor(settings), (amount) =>
      context.send(Kind.messageCredit, amount),
    );
  }

  get idle(): boolean {
    return this.#waiting.length === 0;
  }

  next(): Uint8Array | undefined {
    const message = this.#waiting.shift();
    if (message) this.#refunds.add(1);
    return message;
  }

  deliver(data: Uint8Array): boolean {
    if (!this.#canDeliver) return false;
    this.#credit.spend(data.length + RECORD_COST);
    this.context.send(Kind.message, 0, data);
    return true;
  }

  linkUp(connection: number): void {
    this.#connection = connection;
  }

  linkDown(): void {
    this.#connection = undefined;
    this.#waiting = [];
    this.#refunds.reset();
  }

  take(kind: number, value: number, payload: Uint8Array): void {
    if (kind === Kind.message) {
      if (value === this.#connection) this.#waiting.push(payload.slice());
      return;
    }
    if (kind === Kind.client) this.#hasClient = value === 1;
    else this.#credit.refund(value);
    if (this.#canDeliver) this.context.resume();
  }

  get #canDeliver(): boolean {
    return this.#hasClient && this.#credit.available;
  }
}
