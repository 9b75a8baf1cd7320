// Moves bytes on a tty's descriptor from the event loop, with no call to the thread pool.
import { closeSync, constants, writeSync } from 'node:fs';
import type { SocketConstructorOpts } from 'node:net';
import { ReadStream } from 'node:tty';
import { codeOf, explain } from '../net/errors.js';
import type { Wire, WireEvents } from './wire.js';

export const TERMINAL_FLAGS = constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK;

const LONGEST_WRITE_RETRY_MS = 128;

/** Whatever is read is passed on at once, so all terminals share one buffer. */
const readBuffer = Buffer.allocUnsafeSlow(16 * 1024);

export class Terminal implements Wire {
  readonly #stream: ReadStream;
  /** libuv opens a tty again for itself, if it can, and then leaves ours for us to close. */
  readonly #streamOwnsDescriptor: boolean;
  #unwritten: Uint8Array | undefined;
  #retry: NodeJS.Timeout | undefined;

  /** Takes over `descriptor`, which was opened with `TERMINAL_FLAGS`. */
  constructor(
    private readonly descriptor: number,
    private readonly events: WireEvents,
  ) {
    const onread = {
      buffer: readBuffer,
      callback: (count: number) => void events.data(readBuffer.subarray(0, count)),
    };
    try {
      this.#stream = new ReadStream(descriptor, { onread } as SocketConstructorOpts);
    } catch (error) {
      closeSync(descriptor);
      throw error;
    }
    this.#streamOwnsDescriptor =
      (this.#stream as unknown as { _handle: { fd: number } })._handle.fd === descriptor;
    this.#stream.on('error', (error) => events.failed(explain(error)));
    this.#stream.on('end', () => events.failed('the device has gone: check that it is plugged in'));
  }

  write(bytes: Uint8Array): void {
    if (this.#unwritten) this.#unwritten = Buffer.concat([this.#unwritten, bytes]);
    else this.#push(bytes, 1);
  }

  setReading(reading: boolean): void {
    if (reading) this.#stream.resume();
    else this.#stream.pause();
  }

  dropUnwritten(): void {
    const count = this.#unwritten?.length;
    clearTimeout(this.#retry);
    this.#unwritten = undefined;
    if (count) this.events.written(count);
  }

  close(): void {
    clearTimeout(this.#retry);
    this.#stream.destroy();
    if (!this.#streamOwnsDescriptor) closeSync(this.descriptor);
  }

  /** Writing through the stream can block the thread on a pty, so a full tty is tried again by timer. */
  #push(bytes: Uint8Array, retryMs: number): void {
    if (this.#stream.destroyed) return;
    let count = 0;
    try {
      count = writeSync(this.descriptor, bytes);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') return this.events.failed(explain(error));
    }
    this.#unwritten = count < bytes.length ? new Uint8Array(bytes.subarray(count)) : undefined;
    if (this.#unwritten) {
      const nextMs = count > 0 ? 1 : Math.min(2 * retryMs, LONGEST_WRITE_RETRY_MS);
      this.#retry = setTimeout(() => this.#push(this.#unwritten!, nextMs), nextMs);
    }
    if (count > 0) this.events.written(count);
  }
}
