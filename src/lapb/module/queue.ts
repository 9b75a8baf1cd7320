/** First in, first out, up to a limit. Unlike an array's `shift`, taking stays cheap at any length. */
export class Queue<Item> {
  #arriving: Item[] = [];
  /** In reverse order. */
  #leaving: Item[] = [];

  constructor(private readonly limit: number) {}

  get isFull(): boolean {
    return this.#arriving.length + this.#leaving.length >= this.limit;
  }

  /** Returns false, and keeps nothing, when full. */
  offer(item: Item): boolean {
    if (this.isFull) return false;
    this.#arriving.push(item);
    return true;
  }

  take(): Item | undefined {
    if (this.#leaving.length === 0)
      [this.#leaving, this.#arriving] = [this.#arriving.reverse(), this.#leaving];
    return this.#leaving.pop();
  }

  clear(): void {
    this.#arriving.length = this.#leaving.length = 0;
  }
}
