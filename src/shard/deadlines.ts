export interface Scheduled {
  wakeAtMs: number;
  /** Its place in the heap, or -1. */
  heapIndex: number;
}

/** A binary heap, earliest first, in which an item can be moved. */
export class Deadlines<Item extends Scheduled> {
  readonly #heap: Item[] = [];

  get nextMs(): number {
    return this.#heap[0]?.wakeAtMs ?? Infinity;
  }

  /** Infinity takes the item out. */
  set(item: Item, atMs: number): void {
    const heap = this.#heap;
    if (atMs === item.wakeAtMs) return;
    item.wakeAtMs = atMs;
    if (atMs !== Infinity) return this.#settle(item, item.heapIndex < 0 ? heap.length : item.heapIndex);
    const last = heap.pop()!;
    if (last !== item) this.#settle(last, item.heapIndex);
    item.heapIndex = -1;
  }

  takeDue(nowMs: number): Item | undefined {
    const first = this.#heap[0];
    if (!first || first.wakeAtMs > nowMs) return undefined;
    this.set(first, Infinity);
    return first;
  }

  #settle(item: Item, hole: number): void {
    const heap = this.#heap;
    let index = hole;
    for (let parent = (index - 1) >> 1; index > 0 && heap[parent]!.wakeAtMs > item.wakeAtMs;) {
      this.#put(heap[parent]!, index);
      index = parent;
      parent = (index - 1) >> 1;
    }
    for (let child = 2 * index + 1; index >= hole && child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && heap[child + 1]!.wakeAtMs < heap[child]!.wakeAtMs) child++;
      if (heap[child]!.wakeAtMs >= item.wakeAtMs) break;
      this.#put(heap[child]!, index);
      index = child;
    }
    this.#put(item, index);
  }

  #put(item: Item, index: number): void {
    this.#heap[index] = item;
    item.heapIndex = index;
  }
}
