import { type Socket, connect } from 'node:net';

const CALL_EVERY_MS = 1500;
const LONGEST_CALL_MS = 8000;
const WRONG_NUMBER_EVERY = 5;

const GREETING = Buffer.from('\x00\x05hello');

/** Has a far end place short X.25 calls to the gateway, and now and then one to a number that has no route. */
export class Caller {
  #calls = 0;
  readonly #sockets = new Set<Socket>();
  readonly #timer = setInterval(() => this.#call(), CALL_EVERY_MS);

  /** Listeners of the far end. */
  constructor(private readonly paths: Record<'rightNumber' | 'wrongNumber', string>) {}

  close(): void {
    clearInterval(this.#timer);
    for (const socket of this.#sockets) socket.destroy();
  }

  #call(): void {
    const socket = connect(
      this.paths[this.#calls++ % WRONG_NUMBER_EVERY === 1 ? 'wrongNumber' : 'rightNumber'],
    );
    this.#sockets.add(socket);
    socket.on('error', () => {}).on('close', () => this.#sockets.delete(socket));
    socket.setTimeout(Math.ceil(LONGEST_CALL_MS * Math.random()), () => socket.end());
    socket.resume().write(GREETING);
  }
}
