import { connect } from 'node:net';
import { MessageClient } from '../support/client.js';
import type { Ledger } from './ledger.js';

const RECONNECT_MS = 100;
const MAX_BACKLOG_BYTES = 4096;

/** The client of one link. It sends into one ledger and receives into the other, and always comes back. */
export class User {
  #client!: MessageClient;
  /** Absent while it may not send. */
  #run: number | undefined;
  #closed = false;

  constructor(
    private readonly path: string,
    private readonly events: boolean,
    private readonly outgoing: Ledger,
    private readonly incoming: Ledger,
  ) {
    this.#connect();
  }

  send(count: number): void {
    const [run, { socket }] = [this.#run, this.#client];
    if (run === undefined || !socket.writable || socket.writableLength > MAX_BACKLOG_BYTES) return;
    const messages = Array.from({ length: count }, () => this.outgoing.next(run));
    this.#client.send(this.events ? messages.map((data) => Buffer.concat([Buffer.of(0), data])) : messages);
  }

  /** It goes on reading until the gateway ends its side too. */
  leave(): void {
    this.#client.socket.end();
  }

  close(): void {
    this.#closed = true;
    this.#client.socket.destroy();
  }

  #connect(): void {
    const client = (this.#client = new MessageClient(connect(this.path)));
    const runs: number[] = [];
    const begin = () => runs.push((this.#run = this.outgoing.begin()));
    this.#run = undefined;
    client.socket.on('connect', () => this.events || begin());
    client.socket.on('close', (failed) => {
      if (failed) for (const run of runs.slice(-1)) this.outgoing.markBroken(run);
      setTimeout(() => this.#closed || this.#connect(), RECONNECT_MS);
    });
    client.onMessage = (message) => {
      if (!this.events || message[0] === 0)
        return this.incoming.arrive(message.subarray(Number(this.events)));
      this.#run = undefined;
      if (message[0] !== 1 || !client.socket.writable) return;
      client.send(['\x01']);
      begin();
    };
  }
}
