import { BACKLOG_RETRY_MS, Outbox } from '../shared-memory/outbox.js';
import { type RecordHandler, RingReader, createRing, emptyRing } from '../shared-memory/ring.js';

const RING_BYTES = 1024 * 1024;

export type Rings = Record<'inbound' | 'outbound', SharedArrayBuffer>;

/** The two rings of one worker thread, driven from the event loop. Each side wakes the other once a batch. */
export class Pipe {
  readonly rings: Rings;
  readonly #outbox: Outbox;
  readonly #reader: RingReader;
  /** Absent between batches. */
  #afterBatch: (() => void)[] | undefined;
  #flushScheduled = false;
  #closed = false;

  /** `spare` rings are used again, since the collector is slow to notice shared memory that is garbage. */
  constructor(
    private readonly handle: RecordHandler,
    spare?: Rings,
  ) {
    const ring = (old?: SharedArrayBuffer): SharedArrayBuffer =>
      old ? emptyRing(old) : createRing(RING_BYTES);
    this.rings = { inbound: ring(spare?.inbound), outbound: ring(spare?.outbound) };
    this.#outbox = new Outbox(this.rings.inbound);
    this.#reader = new RingReader(this.rings.outbound);
    this.#awaitRecords();
  }

  get unread(): boolean {
    return this.#outbox.unread;
  }

  send(kind: number, slot: number, value?: number, payload?: Uint8Array): void {
    this.#outbox.send(kind, slot, value, payload);
    if (this.#flushScheduled) return;
    this.#flushScheduled = true;
    // After every descriptor that is ready in this round of the event loop has been read.
    setImmediate(this.#flush);
  }

  afterBatch(task: () => void): void {
    if (this.#afterBatch) this.#afterBatch.push(task);
    else queueMicrotask(task);
  }

  /** Takes the last records, and then stops. */
  close(): void {
    this.#closed = true;
    this.#takeBatch();
    this.#reader.interrupt();
  }

  readonly #flush = (): void => {
    this.#flushScheduled = !this.#closed && !this.#outbox.flush();
    if (this.#flushScheduled) setTimeout(this.#flush, BACKLOG_RETRY_MS);
  };

  #awaitRecords(): void {
    const written = this.#reader.whenWritten();
    if (written) void written.then(this.#onWritten);
    else setImmediate(this.#onWritten);
  }

  readonly #onWritten = (): void => {
    if (this.#closed) return;
    this.#takeBatch();
    this.#awaitRecords();
  };

  #takeBatch(): void {
    const tasks: (() => void)[] = (this.#afterBatch = []);
    this.#reader.drain(this.handle);
    for (const task of tasks) task();
    this.#afterBatch = undefined;
    this.#reader.release();
  }
}
