import type { LinkConfig } from '../config/model.js';
import { Line, type LineEvents } from '../lines/line.js';
import { Credit, RECORD_COST, Refunds, creditFor } from '../shared-memory/credit.js';
import { Kind } from '../shared-memory/records.js';

/** N2 failures in a row, with not one byte heard, after which a connection is taken to be half-open. */
const SILENT_FAILURES = 3;

/** So long after its last byte, the far end of a link that is down may have left. */
const DESERTED_MS = 1000;

type Send = (kind: number, value?: number, payload?: Uint8Array) => void;

/** Joins a line to the rings, with credit both ways. It outlives a link's restart, so the far end keeps its port. */
export class LinePort {
  readonly line: Line;
  #send: Send = () => {};
  #credit = new Credit(Infinity);
  #refunds: Refunds | undefined;
  #silentFailures = 0;
  #heardAtMs = -Infinity;

  constructor(config: LinkConfig, onChange: () => void, warning: LineEvents['warning']) {
    const changed = (): void => {
      this.#silentFailures = 0;
      this.#send(Kind.line, Number(this.line.isUp));
      onChange();
    };
    this.line = new Line(config.line, {
      up: changed,
      down: changed,
      warning,
      written: (count) => this.#refunds?.add(count),
      data: (bytes) => {
        this.#silentFailures = 0;
        this.#heardAtMs = performance.now();
        this.#send(Kind.lineBytes, 0, bytes);
        this.#credit.spend(bytes.length + RECORD_COST);
        if (!this.#credit.available) this.line.setReading(false);
      },
    });
  }

  /** Connects the line to a link that is new on its worker. */
  attach(config: LinkConfig, send: Send): void {
    const { line } = this;
    // Lengths cannot be picked up in the middle of a stream.
    if (config.line.framing === 'length' && config.line.type !== 'pty' && line.isUp)
      line.reopen('its link is restarting');
    this.#send = send;
    this.#credit = new Credit(creditFor(config));
    this.#refunds = new Refunds(creditFor(config), (amount) => send(Kind.lineCredit, amount));
    line.setReading(true);
    send(Kind.line, Number(line.isUp));
  }

  write(bytes: Uint8Array, linkIsUp: boolean): void {
    if (!linkIsUp) this.#dropStale();
    this.line.write(bytes);
  }

  refund(amount: number): void {
    this.#credit.refund(amount);
    if (this.#credit.available) this.line.setReading(true);
  }

  noteN2Failure(): void {
    this.#dropStale();
    if (++this.#silentFailures % SILENT_FAILURES === 0) this.line.doubt();
  }

  /** A program that opens a pseudo-terminal late should find our latest SABM there, not a day's worth. */
  #dropStale(): void {
    if (performance.now() - this.#heardAtMs > DESERTED_MS) this.line.dropUnread();
  }
}
