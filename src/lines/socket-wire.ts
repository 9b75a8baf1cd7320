import type { Socket } from 'node:net';
import { explain } from '../net/errors.js';
import type { Wire, WireEvents } from './wire.js';

const KEEPALIVE_MS = 10_000;
export const LONG_SILENCE = 'nothing has come over the connection for a long time, so it is being replaced';

/** A connected socket as a wire. It says nothing once it is closed. */
export class SocketWire implements Wire {
  #closed = false;

  constructor(
    private readonly socket: Socket,
    private readonly events: Pick<WireEvents, 'data' | 'written' | 'failed'>,
  ) {
    const fail = (reason: string): void => void (this.#closed || events.failed(reason));
    socket.setNoDelay(true).setKeepAlive(true, KEEPALIVE_MS);
    socket.on('data', (bytes) => this.#closed || events.data(bytes));
    socket.on('error', (error) => fail(explain(error)));
    socket.on('end', () => fail('the far end closed the connection'));
  }

  /** `count` is what to report as written, where `bytes` is an encoding of something else. */
  write(bytes: Uint8Array, count = bytes.length): void {
    this.socket.write(Buffer.from(bytes), () => this.#closed || this.events.written(count));
  }

  setReading(reading: boolean): void {
    if (reading) this.socket.resume();
    else this.socket.pause();
  }

  doubt(): void {
    this.events.failed(LONG_SILENCE);
  }

  close(): void {
    this.#closed = true;
    this.socket.destroy();
  }
}
