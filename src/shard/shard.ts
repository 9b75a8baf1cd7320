// A worker's whole life: take the main thread's records, run the links that they or the clock concern,
// publish the result, and sleep until the next record or deadline.
import { CounterTable } from '../shared-memory/counter-table.js';
import { BACKLOG_RETRY_MS, Outbox } from '../shared-memory/outbox.js';
import { Kind, fromJson } from '../shared-memory/records.js';
import { RingReader } from '../shared-memory/ring.js';
import { Clock } from './clock.js';
import { COLUMNS } from './counters.js';
import { Deadlines } from './deadlines.js';
import { ShardLink } from './shard-link.js';
import { type LinkSpec, type ShardTask, Vital } from './spec.js';

export class Shard {
  readonly #inbound: RingReader;
  readonly #outbox: Outbox;
  readonly #counters: CounterTable;
  readonly #vitals: Float64Array;
  readonly #clock = new Clock(() => performance.now());
  readonly #links = new Map<number, ShardLink>();
  readonly #deadlines = new Deadlines<ShardLink>();
  readonly #touched: ShardLink[] = [];

  constructor(task: ShardTask) {
    this.#inbound = new RingReader(task.inbound);
    this.#outbox = new Outbox(task.outbound);
    this.#counters = new CounterTable(COLUMNS, task.counters);
    this.#vitals = task.vitals;
  }

  run(): never {
    const clock = this.#clock;
    this.#outbox.send(Kind.started, 0);
    for (;;) {
      const startedMs = clock.nowMs;
      this.#vitals[Vital.beats]!++;
      this.#turn();
      const flushed = this.#outbox.flush();
      clock.tick(0);
      this.#vitals[Vital.busyMs]! += clock.nowMs - startedMs;
      this.#vitals[Vital.beats]!++;

      // Whole milliseconds, so that links which are due together share a turn.
      const dueInMs = Math.max(0, Math.ceil(this.#deadlines.nextMs) - clock.nowMs);
      const sleepMs = flushed ? dueInMs : Math.min(dueInMs, BACKLOG_RETRY_MS);
      this.#inbound.wait(sleepMs);
      clock.tick(sleepMs);
    }
  }

  #turn(): void {
    this.#inbound.drain(this.#take);
    this.#inbound.release();
    for (let due; (due = this.#deadlines.takeDue(this.#clock.nowMs));) this.#touch(due);
    for (const link of this.#touched) {
      link.touched = false;
      const wakeAtMs = link.run();
      this.#deadlines.set(link, link.removed ? Infinity : wakeAtMs);
      if (!link.removed) continue;
      this.#links.delete(link.slot);
      this.#outbox.send(Kind.removed, link.slot);
    }
    this.#touched.length = 0;
  }

  readonly #take = (kind: number, slot: number, value: number, payload: Uint8Array): void => {
    if (kind === Kind.add) return this.#add(slot, fromJson(payload));
    // A record may cross the `removed` of its link.
    const link = this.#links.get(slot);
    if (!link) return;
    link.take(kind, value, payload);
    this.#touch(link);
  };

  #add(slot: number, spec: LinkSpec): void {
    const link = new ShardLink(slot, {
      spec,
      clock: this.#clock,
      counters: this.#counters.row(slot),
      send: (kind, value, payload) => this.#outbox.send(kind, slot, value, payload),
    });
    this.#links.set(slot, link);
  }

  #touch(link: ShardLink): void {
    if (!link.touched) this.#touched.push(link);
    link.touched = true;
  }
}
