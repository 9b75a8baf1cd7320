// The main thread's end of one worker: its rings, and its replacement when it throws, exits or hangs.
import type { Piscina } from 'piscina';
import type { LimitedLog } from '../log/limited.js';
import { type ShardTask, Vital } from '../shard/spec.js';
import { Kind } from '../shared-memory/records.js';
import { Pipe, type Rings } from './pipe.js';

/** Checks without progress that make a hang. Counting checks, not time, overlooks a pause of the whole process. */
const CHECKS_TO_HANG = 5;
const CHECKS_TO_DOUBT = 3;
const CHECKS_TO_START = 60;
/** Keeps a worker that dies as it starts from taking a core. */
const SHORTEST_LIFE_MS = 500;
const HANG = Symbol('hang');

/** A link, as its worker's end sees it. */
export interface Tenant {
  /** An estimate of the work that it makes. */
  readonly load: number;
  take(kind: number, value: number, payload: Uint8Array): void;
  /** The worker is gone, and a new one is waiting to be told about the link. */
  workerReplaced(): void;
}

export class Worker {
  readonly tenants = new Map<number, Tenant>();
  running = false;
  restarts = 0;
  /** Settles once the first thread runs. */
  readonly started: Promise<void>;
  #onStarted!: () => void;
  #pipe!: Pipe;
  #abort = new AbortController();
  #bornMs = -Infinity;
  #ended: Promise<void> = Promise.resolve();
  #closing = false;
  readonly #vitals = new Float64Array(new SharedArrayBuffer(16));
  #lastBeats = 0;
  #idleChecks = 0;

  constructor(
    readonly index: number,
    private readonly threads: Piscina,
    private readonly counters: SharedArrayBuffer,
    private readonly log: LimitedLog,
  ) {
    this.started = new Promise((resolve) => (this.#onStarted = resolve));
    this.#launch();
  }

  /** False as soon as it seems to hang, which is before it is replaced. */
  get healthy(): boolean {
    return this.running && this.#idleChecks < CHECKS_TO_DOUBT;
  }

  get load(): number {
    let load = 0;
    for (const tenant of this.tenants.values()) load += tenant.load;
    return load;
  }

  get busySeconds(): number {
    return this.#vitals[Vital.busyMs]! / 1000;
  }

  send(kind: number, slot: number, value?: number, payload?: Uint8Array): void {
    this.#pipe.send(kind, slot, value, payload);
  }

  afterBatch(task: () => void): void {
    this.#pipe.afterBatch(task);
  }

  /** To be called at a steady pace. */
  check(): void {
    const beats = this.#vitals[Vital.beats]!;
    const hasWork = !this.running || beats % 2 === 1 || this.#pipe.unread;
    this.#idleChecks = hasWork && beats === this.#lastBeats ? this.#idleChecks + 1 : 0;
    this.#lastBeats = beats;
    if (this.#idleChecks >= (this.running ? CHECKS_TO_HANG : CHECKS_TO_START)) this.#abort.abort(HANG);
  }

  abandonStart(error: unknown): void {
    if (!this.running) this.#abort.abort(error);
  }

  async close(): Promise<void> {
    this.#closing = true;
    this.#abort.abort();
    await this.#ended;
  }

  #launch(spare?: Rings): void {
    const pipe = (this.#pipe = new Pipe(this.#take, spare));
    const { signal } = (this.#abort = new AbortController());
    const task: ShardTask = { ...pipe.rings, counters: this.counters, vitals: this.#vitals };
    const delayMs = Math.max(0, this.#bornMs + SHORTEST_LIFE_MS - performance.now());
    this.#bornMs = performance.now() + delayMs;
    this.#vitals[Vital.beats] = this.#idleChecks = 0;
    this.#ended = new Promise((resolve) => setTimeout(resolve, delayMs))
      .then(() => this.threads.run(task, { signal }))
      .catch((error: unknown) =>
        this.#replace(signal.reason === HANG ? undefined : (signal.reason ?? error)),
      );
  }

  #replace(error: unknown): void {
    this.running = false;
    // What the worker published stands: it may have acknowledged those messages.
    this.#pipe.close();
    if (this.#closing) return;
    this.restarts++;
    const fields = { worker: this.index, links: this.tenants.size, err: error };
    this.log.write('error', fields, `A worker ${error ? 'has failed' : 'hangs'}, and is being replaced`);
    // A thread that we killed may take a moment to die, and still write to its rings.
    this.#launch(this.#abort.signal.aborted ? undefined : this.#pipe.rings);
    for (const tenant of this.tenants.values()) tenant.workerReplaced();
  }

  readonly #take = (kind: number, slot: number, value: number, payload: Uint8Array): void => {
    if (kind !== Kind.started) return this.tenants.get(slot)?.take(kind, value, payload);
    this.running = true;
    this.#idleChecks = 0;
    this.#onStarted();
  };
}
