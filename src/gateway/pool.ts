import { availableParallelism } from 'node:os';
import type { Logger } from 'pino';
import { Piscina } from 'piscina';
import { limits } from '../config/limits.js';
import { LimitedLog } from '../log/limited.js';
import { COLUMNS } from '../shard/counters.js';
import { CounterTable } from '../shared-memory/counter-table.js';
import { Worker } from './worker.js';

const CHECK_EVERY_MS = 500;
const LINKS_PER_WORKER = 32;
/** By then the main thread is the bound. */
const MOST_USEFUL_WORKERS = 4;

/** One core is the main thread's. */
export function defaultWorkerCount(links: number): number {
  const wanted = Math.min(
    Math.ceil(links / LINKS_PER_WORKER),
    availableParallelism() - 1,
    MOST_USEFUL_WORKERS,
  );
  return Math.max(1, wanted);
}

/** The worker threads, and the counter table that they write. */
export class Pool {
  readonly workers: Worker[] = [];
  /** During a reload, the old links and the new ones have rows. */
  readonly counters = CounterTable.create(COLUMNS, 2 * limits.links);
  readonly #threads = new Piscina({
    filename: new URL('../../workers/shard.js', import.meta.url).href,
    minThreads: 0,
    maxThreads: limits.workers,
    recordTiming: false,
    // A worker's garbage is short-lived frames, which a larger nursery would only keep longer.
    resourceLimits: { maxYoungGenerationSizeMb: 8 },
  });
  readonly #log: LimitedLog;
  /** It also keeps the process alive, which waiting on a ring does not. */
  readonly #watchdog = setInterval(() => this.workers.forEach((worker) => worker.check()), CHECK_EVERY_MS);
  #inUse = 0;

  constructor(logger: Logger) {
    this.#log = new LimitedLog(logger);
    this.#threads.on('error', (err: unknown) => {
      this.#log.write('error', { err }, 'A worker thread has failed');
      // piscina keeps a task queued, and starts no other thread for it, when its thread dies before it is ready.
      for (const worker of this.workers) worker.abandonStart(err);
    });
  }

  get healthy(): boolean {
    return this.workers.every((worker) => worker.healthy);
  }

  /** Links cannot move, so a smaller count only keeps new ones off the last workers. */
  async resize(count: number): Promise<void> {
    this.#inUse = count;
    while (this.workers.length < count) {
      this.workers.push(new Worker(this.workers.length, this.#threads, this.counters.memory, this.#log));
    }
    await Promise.all(this.workers.map((worker) => worker.started));
  }

  leastLoaded(): Worker {
    const loads = this.workers.slice(0, this.#inUse).map((worker) => worker.load);
    return this.workers[loads.indexOf(Math.min(...loads))]!;
  }

  async close(): Promise<void> {
    clearInterval(this.#watchdog);
    await Promise.all(this.workers.map((worker) => worker.close()));
    await this.#threads.destroy();
  }
}
