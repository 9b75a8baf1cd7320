// One link on the main thread: it joins a line and a service to the worker that makes the decisions.
// It lasts as long as its name is configured, so counters and tracers carry on across a restart.
import { isDeepStrictEqual } from 'node:util';
import type { Logger } from 'pino';
import type { LinkConfig } from '../config/model.js';
import type { Fault } from '../lapb/diagnosis/faults.js';
import { isUp } from '../lapb/user.js';
import { LimitedLog } from '../log/limited.js';
import type { Service, ServicePort } from '../services/service.js';
import { Column } from '../shard/counters.js';
import { Kind, fromJson, toJson } from '../shared-memory/records.js';
import { type Change, Condition } from './condition.js';
import { LinePort } from './line-port.js';
import { loadOf, specOf } from './spec.js';
import { Taps } from './taps.js';
import { Throughput } from './throughput.js';
import type { Tenant, Worker } from './worker.js';

/** How long a link that is stopped or taken down may send what it holds. */
const DRAIN_MS = 2500;

export class GatewayLink implements Tenant, ServicePort {
  readonly log: LimitedLog;
  readonly condition: Condition;
  readonly taps = new Taps((kind, value) => this.send(kind, value));
  readonly throughput: Throughput;
  port: LinePort | undefined;
  /** Both are absent while the link is stopped. */
  service: Service | undefined;
  worker: Worker | undefined;
  /** It has left the configuration. */
  retired = false;
  #discarded = 0;
  #takenDown = false;
  #heldByClient = false;
  #onRemoved: (() => void) | undefined;

  constructor(
    public config: LinkConfig,
    readonly slot: number,
    readonly counters: Float64Array,
    logger: Logger,
  ) {
    this.log = new LimitedLog(logger.child({ link: config.name }));
    this.condition = new Condition(this.log);
    this.throughput = new Throughput(counters);
  }

  get load(): number {
    return loadOf(this.config);
  }

  /** False when it is down on purpose. */
  get enabled(): boolean {
    return !this.#takenDown && !this.#heldByClient;
  }

  get fault(): Fault | undefined {
    if (!this.enabled) return undefined;
    return this.port?.line.problem === undefined ? this.condition.diagnosis : 'line_down';
  }

  get acknowledged(): number {
    return this.counters[Column.messagesSent]!;
  }

  get discarded(): number {
    return this.#discarded + this.counters[Column.discarded]!;
  }

  async start(worker: Worker, service: Service): Promise<void> {
    this.retired = false;
    this.worker = worker;
    this.service = service;
    worker.tenants.set(this.slot, this);
    this.port ??= new LinePort(
      this.config,
      () => this.condition.noteLine(this.port!.line),
      (warning) => this.log.write('warn', {}, warning),
    );
    this.#introduce();
    try {
      await service.open?.();
    } catch (error) {
      await this.stop(this.config);
      throw error;
    }
  }

  /** Drains and disconnects. The line stays open if `next` can use it. */
  async stop(next?: LinkConfig): Promise<void> {
    const discardedBefore = this.discarded;
    if (this.worker) {
      this.send(Kind.remove, DRAIN_MS);
      await new Promise<void>((resolve) => (this.#onRemoved = resolve));
    }
    await this.service?.close?.();
    this.service = undefined;
    this.#heldByClient = false;
    if (!isDeepStrictEqual(next?.line, this.config.line)) {
      await this.port?.line.close();
      this.port = undefined;
    }
    const discarded = this.discarded - discardedBefore;
    if (discarded > 0) this.log.write('warn', { discarded }, 'Messages were discarded as the link stopped');
    this.log.flush();
    this.config = next ?? this.config;
    this.retired = !next;
    if (this.retired) this.taps.close();
  }

  command(action: 'up' | 'down' | 'reset'): void {
    this.log.write('info', { action }, `The operator asked for link ${action}`);
    if (action === 'reset') return this.send(Kind.reset);
    this.setTakenDown(action === 'down');
  }

  setTakenDown(down: boolean): void {
    this.#takenDown = down;
    this.#tellDuty(DRAIN_MS);
  }

  send(kind: number, value?: number, payload?: Uint8Array): void {
    this.worker?.send(kind, this.slot, value, payload);
  }

  afterBatch(task: () => void): void {
    if (this.worker) this.worker.afterBatch(task);
    else queueMicrotask(task);
  }

  discard(count: number): void {
    this.#discarded += count;
  }

  hold(): void {
    this.#heldByClient = true;
    this.#tellDuty(Math.min(this.config.n2 * this.config.t1Ms, 2 ** 31));
  }

  release(): void {
    if (!this.#heldByClient) return;
    this.#heldByClient = false;
    this.#tellDuty(0);
  }

  connect(): void {
    this.release();
    this.send(Kind.connect);
  }

  take(kind: number, value: number, payload: Uint8Array): void {
    switch (kind) {
      case Kind.lineBytes:
        return this.port!.write(payload, isUp(this.condition.state));
      case Kind.lineCredit:
        return this.port!.refund(value);
      case Kind.state:
        return this.#changeState(fromJson(payload), value);
      case Kind.fault:
        return this.condition.changeDiagnosis(fromJson<Fault | null>(payload) ?? undefined);
      case Kind.trace:
      case Kind.details:
        return this.taps.take(kind, value, payload);
      case Kind.removed:
        return this.#leaveWorker();
      default:
        return this.service!.take?.(kind, value, payload);
    }
  }

  workerReplaced(): void {
    const from = this.condition.state;
    this.discard(this.counters[Column.held]!);
    this.counters[Column.held] = 0;
    if (isUp(from)) this.counters[Column.resets]!++;
    if (from !== 'disconnected') {
      this.#changeState(
        { from, to: 'disconnected', reason: 'worker_lost', ended: isUp(from), discarded: 0 },
        0,
      );
    }
    if (this.#onRemoved) return this.#leaveWorker();
    this.#introduce();
    this.service!.workerReplaced?.();
  }

  /** Tells the worker all about a link that it has never heard of. */
  #introduce(): void {
    this.condition.diagnosis = undefined;
    this.send(Kind.add, 0, toJson(specOf(this.config)));
    this.taps.attach();
    this.port!.attach(this.config, (kind, value, payload) => this.send(kind, value, payload));
    this.#tellDuty(0);
  }

  #tellDuty(drainMs: number): void {
    if (this.enabled) this.send(Kind.enable);
    else this.send(Kind.disable, drainMs);
  }

  #changeState(change: Change, connection: number): void {
    this.condition.changeState(change);
    if (change.ended) this.service!.linkDown?.();
    if (isUp(change.to) && !isUp(change.from)) this.service!.linkUp?.(connection);
    if (change.reason === 'no_answer') this.port!.noteN2Failure();
  }

  #leaveWorker(): void {
    this.worker!.tenants.delete(this.slot);
    this.worker = undefined;
    this.#onRemoved?.();
    this.#onRemoved = undefined;
  }
}
