import { Column } from '../counters.js';
import type { ServiceContext, ShardService } from './service.js';

const MAX_WAITING = 256;

/** Sends every message back. */
export class EchoService implements ShardService {
  #waiting: Uint8Array[] = [];

  constructor(private readonly context: ServiceContext) {}

  get idle(): boolean {
    return this.#waiting.length === 0;
  }

  get held(): number {
    return this.#waiting.length;
  }

  next(): Uint8Array | undefined {
    if (this.#waiting.length === MAX_WAITING / 2) this.context.resume();
    return this.#waiting.shift();
  }

  deliver(data: Uint8Array): boolean {
    if (this.#waiting.length >= MAX_WAITING) return false;
    this.#waiting.push(data.slice());
    return true;
  }

  linkDown(unacknowledged: number): void {
    this.context.counters[Column.discarded]! += unacknowledged + this.#waiting.length;
    this.#waiting = [];
  }
}
