// Every stream through a ring has credit: its sender stops when too much is unaccounted for. So the ring's
// reader never has to refuse a record, and one stream that is stuck delays no other.

/** What a record costs besides its payload, so that small ones are bounded too. */
export const RECORD_COST = 32;

/** The sender's side. The record that uses up the credit may overdraw it. */
export class Credit {
  #spent = 0;

  constructor(private readonly limit: number) {}

  get available(): boolean {
    return this.#spent < this.limit;
  }

  spend(amount: number): void {
    this.#spent += amount;
  }

  /** A refund may be for what a dead worker spent, and so exceed what its successor has. */
  refund(amount: number): void {
    this.#spent = Math.max(0, this.#spent - amount);
  }

  reset(): void {
    this.#spent = 0;
  }
}

/** The receiver's side, which returns credit in batches. */
export class Refunds {
  #owed = 0;

  constructor(
    private readonly limit: number,
    private readonly send: (amount: number) => void,
  ) {}

  add(amount: number): void {
    this.#owed += amount;
    if (4 * this.#owed < this.limit) return;
    this.send(this.#owed);
    this.#owed = 0;
  }

  reset(): void {
    this.#owed = 0;
  }
}

/** Room for two full windows: the trip through the rings then never holds a link back. */
export function creditFor(link: { readonly window: number; readonly maxPayload: number }): number {
  return Math.max(16 * 1024, 2 * link.window * (link.maxPayload + RECORD_COST));
}

/** The same for a client's messages, counted one by one: small ones then wait in the socket, not on the worker. */
export function messageCreditFor(link: { readonly window: number }): number {
  return Math.max(32, 2 * link.window);
}
