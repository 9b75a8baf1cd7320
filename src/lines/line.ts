// A line of any type, kept open: it is retried with back-off for ever, and reports changes, not tries.
import type { LineConfig } from '../config/model.js';
import { explain } from '../net/errors.js';
import { openPty } from './pty.js';
import { openRfc2217 } from './rfc2217.js';
import { openSerial } from './serial.js';
import { connectTcp } from './tcp-connect.js';
import { listenTcp } from './tcp-listen.js';
import { openUdp } from './udp.js';
import type { Attempt, Opened, Wire, WireEvents } from './wire.js';

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 2000;

export type LineEvents = Omit<WireEvents, 'failed'>;

async function open(config: LineConfig, events: WireEvents, attempt: Attempt): Promise<Opened> {
  switch (config.type) {
    case 'serial':
      return openSerial(config, events);
    case 'pty':
      return openPty(config.path, events);
    case 'tcp':
      return 'listen' in config
        ? listenTcp(config.listen, events)
        : connectTcp(config.connect, events, attempt);
    case 'rfc2217':
      return openRfc2217(config, events, attempt);
    case 'udp':
      return openUdp(config, events);
  }
}

export class Line {
  isUp = false;
  /** Why it is down. */
  problem: string | undefined;
  /** Settles when the latest try to open has succeeded or failed. */
  tried: Promise<void>;
  #wire: Wire | undefined;
  #attempt = new AbortController();
  #closing: void | Promise<void> = undefined;
  #retry: NodeJS.Timeout | undefined;
  #retryMs = FIRST_RETRY_MS;
  #openedAtMs: number | undefined;
  #wary = false;
  #warning: string | undefined;
  #reading = true;
  #unwritten = 0;

  constructor(
    readonly config: LineConfig,
    private readonly events: LineEvents,
  ) {
    this.tried = this.#open();
  }

  get isOpen(): boolean {
    return this.#wire !== undefined;
  }

  /** Every byte is reported as written in the end, also if the line drops it. */
  write(bytes: Uint8Array): void {
    if (!this.isUp) return this.events.written(bytes.length);
    this.#unwritten += bytes.length;
    this.#wire!.write(bytes);
  }

  setReading(reading: boolean): void {
    if (reading !== this.#reading) this.#wire?.setReading(reading);
    this.#reading = reading;
  }

  doubt(): void {
    this.#wire?.doubt?.();
  }

  dropUnread(): void {
    this.#wire?.dropUnread?.();
  }

  reopen(reason: string): void {
    if (this.#wire) this.#fail(reason);
  }

  async close(): Promise<void> {
    clearTimeout(this.#retry);
    this.#closeWire();
    this.isUp = false;
    await this.tried;
    await this.#closing;
  }

  async #open(): Promise<void> {
    const { signal } = (this.#attempt = new AbortController());
    // A port that is still closing would refuse us its lock.
    if (this.#closing) await this.#closing;
    if (signal.aborted) return;
    try {
      const attempt = { signal, wary: this.#wary };
      const { wire, waiting } = await open(this.config, this.#eventsUntil(signal), attempt);
      if (signal.aborted) return await wire.close();
      this.#wire = wire;
      this.#openedAtMs = performance.now();
      wire.setReading(this.#reading);
      if (waiting === undefined) this.#goUp();
      else this.#goDown(waiting);
    } catch (error) {
      if (!signal.aborted) this.#fail(explain(error));
    }
  }

  #eventsUntil(signal: AbortSignal): WireEvents {
    let live = true;
    signal.addEventListener('abort', () => (live = false));
    return {
      up: () => live && this.#goUp(),
      down: (reason) => live && this.#goDown(reason),
      failed: (reason) => live && this.#fail(reason),
      warning: (text) => live && this.#warn(text),
      data: (bytes) => live && this.isUp && this.events.data(bytes),
      written: (count) => live && this.#written(count),
    };
  }

  #written(count: number): void {
    const counted = Math.min(count, this.#unwritten);
    this.#unwritten -= counted;
    if (counted > 0) this.events.written(counted);
  }

  #warn(text: string): void {
    if (text !== this.#warning) this.events.warning?.(text);
    this.#warning = text;
  }

  #goUp(): void {
    if (this.isUp || !this.#wire) return;
    this.isUp = true;
    this.problem = undefined;
    this.events.up();
  }

  #goDown(reason: string): void {
    if (reason === this.problem) return;
    this.isUp = false;
    this.problem = reason;
    this.#written(this.#unwritten);
    this.events.down(reason);
  }

  #fail(reason: string): void {
    // A server that accepts and hangs up at once must not reset the back-off.
    if (this.#openedAtMs !== undefined) {
      this.#wary = performance.now() - this.#openedAtMs < LONGEST_RETRY_MS;
      if (!this.#wary) this.#retryMs = FIRST_RETRY_MS;
    }
    this.#openedAtMs = undefined;
    this.#closeWire();
    this.#retry = setTimeout(() => (this.tried = this.#open()), this.#retryMs);
    this.#retryMs = Math.min(2 * this.#retryMs, LONGEST_RETRY_MS);
    this.#goDown(reason);
  }

  #closeWire(): void {
    this.#attempt.abort();
    if (this.#wire) this.#closing = this.#wire.close();
    this.#wire = undefined;
  }
}
