// A line's bytes into frames. A line that brings only rubbish is read slowly, so that it gets no more than
// a small share of the worker and of the main thread.
import type { FrameError, FrameSink, LineFraming } from '../framing/line-framing.js';
import { createLineFraming } from '../framing/lines.js';
import { isUnnumbered } from '../lapb/frame.js';
import { RECORD_COST, Refunds, creditFor } from '../shared-memory/credit.js';
import { Kind } from '../shared-memory/records.js';
import type { LinkContext } from './context.js';
import { Column } from './counters.js';

const SLICE_BYTES = 1024;
/** Of broken and unnumbered frames. No working line comes near it. */
const WASTE_PER_MS = 16;
const WASTE_BURST_MS = 4;
/** Lengths have no flag to fall into step by. While the link is down, such a pause is taken for a frame's start. */
const FRAME_GAP_MS = 500;

export class LineReader implements FrameSink {
  #framing: LineFraming | undefined;
  /** The main thread's credit bounds it. */
  #unread: Uint8Array[] = [];
  #restUntilMs = -Infinity;
  #heardAtMs = -Infinity;
  readonly #refunds: Refunds;
  readonly #datagrams: boolean;

  constructor(
    private readonly context: LinkContext,
    private readonly sink: FrameSink,
  ) {
    const { spec, send } = context;
    this.#refunds = new Refunds(creditFor(spec.settings), (amount) => send(Kind.lineCredit, amount));
    this.#datagrams = spec.framing.framing === 'datagram';
  }

  /** When to call `catchUp`. */
  get deadlineMs(): number {
    return this.#unread.length > 0 ? this.#restUntilMs : Infinity;
  }

  setUp(up: boolean): void {
    this.#framing = up ? createLineFraming(this.context.spec.framing, this) : undefined;
    for (const { length } of this.#unread.splice(0)) this.#refunds.add(length + RECORD_COST);
  }

  /** `bytes` is valid only during the call. */
  receive(bytes: Uint8Array, linkIsUp: boolean): void {
    const { counters, spec, clock } = this.context;
    const paused = clock.nowMs - this.#heardAtMs > FRAME_GAP_MS && this.#unread.length === 0;
    if (paused && !linkIsUp && spec.framing.framing === 'length') this.setUp(this.#framing !== undefined);
    this.#heardAtMs = clock.nowMs;
    counters[Column.lineReceived]! += bytes.length + (this.#datagrams ? spec.frameOverheadBytes : 0);
    const rest = this.#unread.length > 0 ? bytes : this.#decode(bytes);
    if (rest) this.#unread.push(rest.slice());
  }

  catchUp(): void {
    while (this.deadlineMs <= this.context.clock.nowMs) {
      const rest = this.#decode(this.#unread.shift()!);
      if (rest) this.#unread.unshift(rest);
    }
  }

  frame(bytes: Uint8Array): void {
    if (isUnnumbered(bytes[1]!)) this.#waste();
    this.sink.frame(bytes);
  }

  error(reason: FrameError): void {
    this.#waste();
    this.sink.error(reason);
  }

  /** Returns what has to wait. */
  #decode(bytes: Uint8Array): Uint8Array | undefined {
    for (let rest = bytes; ; rest = rest.subarray(SLICE_BYTES)) {
      if (this.#restUntilMs > this.context.clock.nowMs) return rest;
      const isLast = this.#datagrams || rest.length <= SLICE_BYTES;
      this.#framing?.decode(isLast ? rest : rest.subarray(0, SLICE_BYTES));
      this.#refunds.add(isLast ? rest.length + RECORD_COST : SLICE_BYTES);
      if (isLast) return undefined;
    }
  }

  #waste(): void {
    const earliestMs = this.context.clock.nowMs - WASTE_BURST_MS;
    this.#restUntilMs = Math.max(this.#restUntilMs, earliestMs) + 1 / WASTE_PER_MS;
  }
}
