import { Column } from '../shard/counters.js';

export const SAMPLE_EVERY_MS = 2000;

interface Sample {
  readonly atMs: number;
  readonly sent: number;
  readonly received: number;
}

/** A link's payload rate over the last few seconds, for people. Prometheus works out its own. */
export class Throughput {
  #older: Sample;
  #newer: Sample;

  constructor(private readonly counters: Float64Array) {
    this.#older = this.#newer = this.#now();
  }

  sample(): void {
    this.#older = this.#newer;
    this.#newer = this.#now();
  }

  /** In bit/s. */
  rates(): { sent: number; received: number } {
    const [from, to] = [this.#older, this.#now()];
    const rate = (bytes: number): number => Math.round((8000 * bytes) / Math.max(1, to.atMs - from.atMs));
    return { sent: rate(to.sent - from.sent), received: rate(to.received - from.received) };
  }

  #now(): Sample {
    const { counters } = this;
    return {
      atMs: performance.now(),
      sent: counters[Column.payloadSent]!,
      received: counters[Column.payloadReceived]!,
    };
  }
}
