// A call on a plain TCP connection: one framed message is one M-bit sequence. The socket is read only while
// there is credit, and credit is returned only when the socket has taken what was written.
// TCP cannot say "reset", so a reset that lost any of the connection's data ends the call instead.
import type { Socket } from 'node:net';
import type { MessageFraming } from '../../config/model.js';
import { MessageDecoder } from '../../framing/messages.js';
import { explain } from '../../net/errors.js';
import { NO_FIELDS } from '../../x25/call-fields.js';
import { Clearing, type Reason } from '../../x25/causes.js';
import { CREDIT_BYTES, MAX_MESSAGE_BYTES, MAX_PACKET_SIZE, MAX_UNWRITTEN_BYTES } from '../../x25/limits.js';
import { type DataSignal, Debt, type Signal, costOf } from '../../x25/signals.js';
import type { CallCounts } from '../records.js';
import { Leg } from './leg.js';
import { MessageJoiner } from './message-joiner.js';
import { closeGently } from './sockets.js';

export class TcpLeg extends Leg {
  readonly #decoder: MessageDecoder;
  readonly #joiner: MessageJoiner;
  readonly #debt = new Debt((signal) => this.emit(signal));
  /** What one read brought, from `#next` on still waiting for credit. */
  #pieces: DataSignal[] = [];
  #next = 0;
  #outstanding = 0;
  #open = false;
  /** The connection has no more to say; the call is cleared behind its last piece. */
  #ending: { readonly reason: Reason; readonly trouble?: string } | undefined;

  constructor(
    private readonly socket: Socket,
    framing: MessageFraming,
    peer: string,
    counts?: CallCounts,
  ) {
    super(`tcp ${peer}`, counts);
    const limit = framing === 'raw' ? MAX_PACKET_SIZE : MAX_MESSAGE_BYTES;
    this.#decoder = new MessageDecoder(framing, limit, (message, qualified) => this.#cut(message, qualified));
    this.#joiner = new MessageJoiner(framing);
    let connected = !socket.connecting;
    socket.once('connect', () => (connected = true));
    socket.on('data', (chunk: Buffer) => {
      const trouble = this.#decoder.decode(chunk);
      if (trouble) this.#end(Clearing.abnormal, trouble);
      else this.#pass();
    });
    socket.on('end', () => {
      if (this.#decoder.partial)
        this.#end(Clearing.abnormal, 'the connection ended in the middle of a message');
      else this.#end(Clearing.normal);
    });
    socket.on('error', (error) =>
      this.#end(connected ? Clearing.abnormal : Clearing.unreachable, explain(error)),
    );
    socket.on('close', () => this.#end(Clearing.abnormal));
  }

  protected take(signal: Signal): void {
    switch (signal.type) {
      case 'call':
        this.socket.once('connect', () => {
          this.emit({ type: 'accept', fields: NO_FIELDS, delivery: signal.delivery });
          this.#open = true;
        });
        break;
      case 'accept':
        this.#open = true;
        return this.#pass();
      case 'data':
        return this.#write(signal);
      case 'credit':
        this.#outstanding -= signal.amount;
        return this.#pass();
      case 'interrupt':
        return this.emit({ type: 'interrupt_confirm' });
      case 'reset':
        this.discardedBytes += this.#joiner.abandon();
        this.emit({ type: 'reset_confirm' });
        if (signal.lost || this.#outstanding > 0) this.#hangUp(Clearing.abnormal, 'a reset lost data');
        break;
      case 'clear':
        this.discardedBytes += this.#joiner.abandon();
        return closeGently(this.socket);
    }
  }

  #cut(message: Uint8Array, qualified: boolean): void {
    const copy = new Uint8Array(message);
    for (let at = 0; at === 0 || at < copy.length; at += MAX_PACKET_SIZE) {
      const data = copy.length <= MAX_PACKET_SIZE ? copy : copy.subarray(at, at + MAX_PACKET_SIZE);
      const more = at + data.length < copy.length;
      this.#pieces.push({ type: 'data', data, more, qualified, delivery: false });
    }
  }

  #pass(): void {
    if (this.ended) return;
    while (this.#open && this.#outstanding < CREDIT_BYTES && this.#next < this.#pieces.length) {
      const piece = this.#pieces[this.#next++]!;
      this.#outstanding += costOf(piece);
      this.emit(piece);
    }
    if (this.#next < this.#pieces.length) return void this.socket.pause();
    this.#pieces = [];
    this.#next = 0;
    if (this.#ending) this.#hangUp(this.#ending.reason, this.#ending.trouble);
    else this.socket.resume();
  }

  #write(piece: DataSignal): void {
    const { socket } = this;
    this.#debt.add(costOf(piece), piece.delivery);
    if (!socket.writable || (piece.qualified && !this.#joiner.carriesQBit)) {
      this.discardedBytes += piece.data.length;
    } else if (!this.#joiner.hasRoomFor(piece)) {
      this.discardedBytes += piece.data.length;
      return this.#hangUp(Clearing.tooLong, `a message is longer than ${this.#joiner.limit} bytes`);
    } else if (socket.writableLength > MAX_UNWRITTEN_BYTES) {
      this.discardedBytes += piece.data.length;
      return this.#hangUp(Clearing.overloaded, 'the connection is not being read');
    } else {
      const bytes = this.#joiner.add(piece);
      if (bytes) socket.write(bytes, this.#payIfWritten);
    }
    this.#payIfWritten();
  }

  readonly #payIfWritten = (): void => {
    if (this.socket.writableLength === 0 || !this.socket.writable) this.#debt.payIfDue();
  };

  #end(reason: Reason, trouble?: string): void {
    this.#ending ??= { reason, trouble };
    this.#pass();
  }

  #hangUp(reason: Reason, trouble?: string): void {
    this.discardedBytes += this.#joiner.abandon();
    this.clear(reason, trouble);
    closeGently(this.socket);
  }
}
