// An XOT session on a socket. Records are pulled once a turn of the event loop, while the socket takes them.
// The socket is always read: the window, not TCP, holds the peer back, so its RR and its clear get through.
import type { Socket } from 'node:net';
import { explain } from '../../net/errors.js';
import { Clearing } from '../../x25/causes.js';
import type { Signal } from '../../x25/signals.js';
import { XotSession } from '../../x25/xot-session.js';
import type { CallCounts } from '../records.js';
import { Leg } from './leg.js';
import { closeGently } from './sockets.js';

const WRITE_BYTES = 65_536;

export class XotLeg extends Leg {
  readonly #session = new XotSession((signal) => this.#fromSession(signal), performance.now());
  /** We placed the call, and the peer has not answered it. */
  #unanswered = false;
  #flushDue = false;
  #timer: NodeJS.Timeout | undefined;
  #timerDeadlineMs = Infinity;

  constructor(
    private readonly socket: Socket,
    peer: string,
    counts: CallCounts,
  ) {
    super(`xot ${peer}`, counts);
    socket.on('data', (chunk: Buffer) => {
      this.#session.receive(chunk, performance.now());
      this.#flushSoon();
    });
    socket.on('connect', () => this.#flushSoon()).on('drain', () => this.#flushSoon());
    socket.on('error', (error) => this.#lost(explain(error)));
    socket.on('end', () => {
      // The accept or the data that its last packets earn are still on their way here.
      setImmediate(() => {
        this.#flush();
        this.#lost('the XOT peer closed the connection');
      });
    });
    socket.on('close', () => this.#lost('the XOT connection closed'));
    this.#armTimer();
  }

  protected take(signal: Signal): void {
    this.#unanswered ||= signal.type === 'call';
    this.#session.signal(signal, performance.now());
    if (this.ended && this.socket.connecting) this.socket.destroy();
    else this.#flushSoon();
  }

  #fromSession(signal: Signal): void {
    if (signal.type === 'accept') this.#unanswered = false;
    this.emit(signal);
  }

  #flushSoon(): void {
    if (this.#flushDue) return;
    this.#flushDue = true;
    setImmediate(() => this.#flush());
  }

  #flush(): void {
    this.#flushDue = false;
    const { socket } = this;
    if (socket.connecting || !socket.writable) return;
    const session = this.#session;
    const nowMs = performance.now();
    while (!socket.writableNeedDrain || session.finished) {
      const records: Uint8Array[] = [];
      let length = 0;
      for (let record; length < WRITE_BYTES && (record = session.pull(nowMs)); length += record.length) {
        records.push(record);
      }
      if (length === 0) break;
      socket.write(Buffer.concat(records, length));
    }
    if (session.error) this.clear(Clearing.badStream, session.error);
    if (session.finished) closeGently(socket);
    this.#armTimer();
  }

  #lost(trouble: string): void {
    this.clear(this.#unanswered ? Clearing.unreachable : Clearing.connectionLost, trouble);
    clearTimeout(this.#timer);
    closeGently(this.socket);
  }

  #armTimer(): void {
    const { deadlineMs } = this.#session;
    if (deadlineMs === this.#timerDeadlineMs) return;
    clearTimeout(this.#timer);
    this.#timerDeadlineMs = deadlineMs;
    if (deadlineMs === Infinity) return;
    const expire = (): void => {
      this.#timerDeadlineMs = Infinity;
      this.#session.expire(performance.now());
      this.#flush();
    };
    this.#timer = setTimeout(expire, Math.ceil(deadlineMs - performance.now()));
  }
}
