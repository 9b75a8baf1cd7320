import { type Socket, connect } from 'node:net';

const MESSAGE_BYTES = 128;
const TICK_MS = 250;
const SWELL_MS = 15_000;
/** It takes a frame behind a lost one to bring a REJ. */
const BURST = 3;
const MAX_BACKLOG_BYTES = 4096;

const MESSAGE = Buffer.from([
  0,
  MESSAGE_BYTES,
  ...Array.from({ length: MESSAGE_BYTES }, (_, index) => index),
]);

/** A client that sends messages at a slowly changing share of a line's speed, and comes back when it is closed. */
export class Traffic {
  #socket: Socket | undefined;
  #owed = BURST;
  readonly #phase = 2 * Math.PI * Math.random();
  readonly #timer = setInterval(() => this.#tick(), TICK_MS);

  constructor(
    private readonly path: string,
    private readonly speed: number,
  ) {}

  close(): void {
    clearInterval(this.#timer);
    this.#socket?.destroy();
  }

  #tick(): void {
    if (!this.#socket?.writable)
      this.#socket = connect(this.path)
        .on('error', () => {})
        .resume();
    const share = 0.5 + 0.25 * Math.sin(this.#phase + performance.now() / SWELL_MS);
    this.#owed += (share * (this.speed / 10) * (TICK_MS / 1000)) / MESSAGE_BYTES;
    if (this.#owed < BURST) return;
    for (; this.#owed >= 1; this.#owed--) {
      if (this.#socket.writableLength < MAX_BACKLOG_BYTES) this.#socket.write(MESSAGE);
    }
  }
}
