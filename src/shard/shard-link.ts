// One link on a worker: the LAPB state machine, with its line below and its service above.
import type { FrameError, FrameSink } from '../framing/line-framing.js';
import { isIdle } from '../framing/sync.js';
import type { Fault } from '../lapb/diagnosis/faults.js';
import { Link } from '../lapb/link.js';
import { type LinkUser, type StateChange, isUp } from '../lapb/user.js';
import { Kind, TraceFlag, toJson } from '../shared-memory/records.js';
import type { LinkContext } from './context.js';
import { Column } from './counters.js';
import type { Scheduled } from './deadlines.js';
import { Duty } from './duty.js';
import { LineReader } from './line-reader.js';
import { LineWriter } from './line-writer.js';
import { CountingMonitor } from './monitor.js';
import { createService } from './services/create.js';
import type { ShardService } from './services/service.js';
import type { LinkDetails } from './spec.js';

const DETAILS_PIECE_BYTES = 32 * 1024;

export class ShardLink implements Scheduled, LinkUser, FrameSink {
  wakeAtMs = Infinity;
  heapIndex = -1;
  /** Whether it is already listed to run in this turn. */
  touched = false;
  readonly #link: Link;
  readonly #reader: LineReader;
  readonly #writer: LineWriter;
  readonly #service: ShardService;
  readonly #monitor: CountingMonitor;
  readonly #duty: Duty;
  #connections = 0;
  #fault: Fault | undefined;
  #resumeWanted = false;
  #tracing = false;

  constructor(
    readonly slot: number,
    private readonly context: LinkContext,
  ) {
    const { settings } = context.spec;
    this.#monitor = new CountingMonitor(context.counters);
    this.#link = new Link({ ...settings, t4Ms: settings.t4Ms ?? Infinity }, this, this.#monitor);
    this.#reader = new LineReader(context, this);
    this.#writer = new LineWriter(context);
    this.#service = createService({ ...context, resume: () => (this.#resumeWanted = true) });
    this.#duty = new Duty(this.#link, context.clock);
    this.#monitor.clearBusy();
  }

  get removed(): boolean {
    return this.#duty.removed;
  }

  /** Acts on a record from the main thread. `run` follows. */
  take(kind: number, value: number, payload: Uint8Array): void {
    const { nowMs } = this.context.clock;
    switch (kind) {
      case Kind.lineBytes:
        // An idle synchronous line carries flags or ones, which say nothing of the peer.
        if (this.context.spec.framing.framing !== 'sync' || !isIdle(payload)) this.#link.heardBytes(nowMs);
        return this.#reader.receive(payload, isUp(this.#link.state));
      case Kind.lineCredit:
        return this.#writer.refund(value);
      case Kind.line:
        this.#reader.setUp(value === 1);
        this.#writer.setUp(value === 1);
        return this.#duty.setLine(value === 1);
      case Kind.enable:
        return this.#duty.enable();
      case Kind.disable:
        return this.#duty.disable(value);
      case Kind.remove:
        return this.#duty.remove(value);
      case Kind.connect:
        return this.#duty.connect();
      case Kind.reset:
        return this.#link.reset(nowMs);
      case Kind.tracing:
        return void (this.#tracing = value === 1);
      case Kind.inspect:
        return this.#sendDetails();
      default:
        this.#service.take?.(kind, value, payload);
        return this.#resumeIfWanted();
    }
  }

  /** Runs what is due, fills the line, and returns when to run again. */
  run(): number {
    const { clock, counters } = this.context;
    const service = this.#service;
    this.#reader.catchUp();
    this.#link.advance(clock.nowMs);
    if (clock.nowMs >= (service.deadlineMs ?? Infinity)) service.expire?.();
    this.#duty.advance(service.idle);
    if (this.#duty.leaving) this.#writer.hurry();
    const lineDeadlineMs = this.#transmit();
    this.#reportFault();
    if (service.held !== undefined) counters[Column.held] = service.held + this.#link.unacknowledged;
    return Math.min(
      lineDeadlineMs,
      this.#reader.deadlineMs,
      this.#link.deadlineMs,
      this.#duty.deadlineMs,
      service.deadlineMs ?? Infinity,
    );
  }

  frame(bytes: Uint8Array): void {
    if (this.#tracing) this.#trace(bytes, 0);
    this.#link.receive(bytes, this.context.clock.nowMs);
  }

  error(reason: FrameError): void {
    this.#link.heardBytes(this.context.clock.nowMs);
    this.#monitor.frameDropped(reason);
  }

  next(): Uint8Array | undefined {
    return this.#writer.likelyEndMs > this.#duty.lastFrameByMs ? undefined : this.#service.next();
  }

  deliver(data: Uint8Array): boolean {
    const taken = this.#service.deliver(data);
    if (taken) this.#monitor.accepted(data);
    return taken;
  }

  changed(change: StateChange): void {
    const cameUp = isUp(change.to) && !isUp(change.from);
    if (cameUp) this.#connections++;
    if (change.ended) {
      this.#monitor.clearBusy();
      this.#service.linkDown(change.discarded);
    }
    const { role, modulo } = this.#link.format;
    this.context.send(Kind.state, this.#connections, toJson({ ...change, role, modulo }));
    if (cameUp) this.#service.linkUp?.(this.#connections, role);
  }

  /** Returns when the line will be ready for more, if it is the line that stopped us. */
  #transmit(): number {
    const line = this.#writer;
    const { nowMs } = this.context.clock;
    let exhausted = false;
    while (!exhausted && line.readyAtMs <= nowMs) {
      this.#resumeIfWanted();
      const frame = this.#link.pull(nowMs, line.startMs);
      exhausted = !frame && !this.#resumeWanted;
      if (!frame) continue;
      if (this.#tracing) this.#trace(frame, TraceFlag.sent);
      line.send(frame);
    }
    line.flush();
    return exhausted ? Infinity : line.readyAtMs;
  }

  /** Not done from within the service, which the link may be calling. */
  #resumeIfWanted(): void {
    if (!this.#resumeWanted) return;
    this.#resumeWanted = false;
    this.#link.resume(this.context.clock.nowMs);
  }

  #reportFault(): void {
    const fault = this.#link.fault;
    if (fault !== this.#fault) this.context.send(Kind.fault, 0, toJson(fault ?? null));
    this.#fault = fault;
  }

  #trace(frame: Uint8Array, direction: number): void {
    const { role, modulo } = this.#link.format;
    const flags =
      direction | (role === 'dce' ? TraceFlag.dce : 0) | (modulo === 128 ? TraceFlag.extended : 0);
    this.context.send(Kind.trace, flags, frame);
  }

  #sendDetails(): void {
    const details: LinkDetails = {
      ...this.#link.status(this.context.clock.nowMs),
      service: this.#service.details?.(),
    };
    const json = toJson(details);
    for (let at = 0; at < json.length; at += DETAILS_PIECE_BYTES) {
      const end = at + DETAILS_PIECE_BYTES;
      this.context.send(Kind.details, Number(end >= json.length), json.subarray(at, end));
    }
  }
}
