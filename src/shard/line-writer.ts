// Frames into a line's bytes, no faster than the line drains.
import type { LineFraming } from '../framing/line-framing.js';
import { createLineFraming } from '../framing/lines.js';
import { Credit, creditFor } from '../shared-memory/credit.js';
import { Kind } from '../shared-memory/records.js';
import type { LinkContext } from './context.js';
import { Column } from './counters.js';

/** A frame is handed over this long before the line is free, which covers its way through the main thread. */
const LEAD_MS = 5;
const LONGEST_HEADER_BYTES = 3;

/** Frames that leave together make one record, and so one write. */
const batch = new Uint8Array(32 * 1024);
let batchLength = 0;

const DEAF = { frame(): void {}, error(): void {} };

export class LineWriter {
  /** Absent while the line is down. */
  #framing: LineFraming | undefined;
  #freeAtMs = -Infinity;
  #lastDataMs = 0;
  readonly #credit: Credit;

  constructor(private readonly context: LinkContext) {
    this.#credit = new Credit(creditFor(context.spec.settings));
  }

  /** When the line will want its next frame. Infinity while that depends on the main thread. */
  get readyAtMs(): number {
    return this.#framing && this.#credit.available ? this.#freeAtMs - LEAD_MS : Infinity;
  }

  /** When a frame sent now would start. */
  get startMs(): number {
    return Math.max(this.context.clock.nowMs, this.#freeAtMs);
  }

  /** When a frame sent now would end, if it were as long as the last that carried data. */
  get likelyEndMs(): number {
    return this.startMs + this.#lastDataMs;
  }

  /** Takes the next frame now, to wait in the port's buffer. */
  hurry(): void {
    this.#freeAtMs = -Infinity;
  }

  setUp(up: boolean): void {
    this.#framing = up ? createLineFraming(this.context.spec.framing, DEAF) : undefined;
    this.#freeAtMs = -Infinity;
  }

  refund(amount: number): void {
    this.#credit.refund(amount);
  }

  /** `flush` must follow before any other line sends. */
  send(frame: Uint8Array): void {
    const { counters, spec } = this.context;
    const bytes = this.#framing!.encode(frame);
    const lineBytes = bytes.length + spec.frameOverheadBytes;
    counters[Column.lineSent]! += lineBytes;
    const durationMs = lineBytes * spec.settings.byteMs;
    this.#freeAtMs = this.startMs + durationMs;
    if (frame.length > LONGEST_HEADER_BYTES) this.#lastDataMs = durationMs;
    this.#credit.spend(bytes.length);
    if (batchLength + bytes.length > batch.length) this.flush();
    batch.set(bytes, batchLength);
    batchLength += bytes.length;
    if (spec.framing.framing === 'datagram') this.flush();
  }

  flush(): void {
    if (batchLength > 0) this.context.send(Kind.lineBytes, 0, batch.subarray(0, batchLength));
    batchLength = 0;
  }
}
