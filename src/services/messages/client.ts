// One connection to a `messages` service: its bytes cut into messages, and messages for it written in batches.
import type { Socket } from 'node:net';
import type { MessageFraming } from '../../config/model.js';
import { MessageDecoder, messageHeaderLength, writeMessageHeader } from '../../framing/messages.js';
import { endGently } from '../../net/ending.js';
import { explain } from '../../net/errors.js';
import { RECORD_COST } from '../../shared-memory/credit.js';
import type { ServicePort } from '../service.js';

/** Input is cut into messages about so much at a time, so that credit is not overdrawn by far. */
const SLICE_BYTES = 1024;
/** Reading goes on until so much waits, since only by reading do we learn that a client has left. */
const READ_AHEAD_BYTES = 32 * 1024;
/** How long a client that we have ended may take to read what is left, and then to close. */
const FLUSH_MS = 60_000;
const LINGER_MS = 2000;

export interface ClientOptions {
  readonly port: ServicePort;
  readonly framing: MessageFraming;
  readonly maxMessage: number;
  /** Whether every message starts with a type byte. */
  readonly typed: boolean;
  /** The bytes are valid only during the call. */
  onMessage(message: Uint8Array): void;
  /** There is something to `read`, or the client has left. */
  onActivity(): void;
  /** Data that cost so much credit has left the process, or never will. */
  onSettled(cost: number): void;
}

export class Client {
  readonly closed: Promise<unknown>;
  /** It will get nothing more. What it sent before may still be unread. */
  left = false;
  #input: 'wanted' | 'discarded' | 'ignored' = 'wanted';
  #unread: Uint8Array[] = [];
  /** Each client has its own, or a thousand that began together would all be read again in the same moment. */
  readonly #refillBytes = Math.random() * READ_AHEAD_BYTES;
  #inputEnded = false;
  readonly #decoder: MessageDecoder;
  #output: Uint8Array[] = [];
  #outputTypes: number[] = [];
  #unsettledCost = 0;

  constructor(
    private readonly socket: Socket,
    private readonly options: ClientOptions,
  ) {
    const { framing, maxMessage, typed, port } = options;
    this.#decoder = new MessageDecoder(framing, maxMessage + Number(typed), (message) => {
      if (this.#input === 'wanted') options.onMessage(message);
      else if (this.#input === 'discarded' && !(typed && message[0] !== 0)) port.discard(1);
    });
    this.closed = new Promise((resolve) => socket.once('close', resolve));
    socket.on('data', (bytes) => this.#arrived(bytes));
    socket.on('end', () => this.#endInput());
    socket.on('error', (error) => port.log.write('debug', { error: explain(error) }, 'Client failed'));
    socket.on('close', () => this.#endInput());
  }

  /** Whether it has left, and all that it sent has been read. */
  get finished(): boolean {
    return this.#input !== 'wanted' || (this.#inputEnded && this.#unread.length === 0);
  }

  /** Hands over messages for as long as they are wanted. */
  read(wanted: () => boolean): void {
    const { framing, maxMessage, port } = this.options;
    // A raw stream's messages end where a slice does.
    const sliceBytes = framing === 'raw' ? maxMessage * Math.ceil(SLICE_BYTES / maxMessage) : SLICE_BYTES;
    while (this.#unread.length > 0 && wanted()) {
      const bytes = this.#unread.shift()!;
      if (bytes.length > sliceBytes) this.#unread.unshift(bytes.subarray(sliceBytes));
      const problem = this.#decoder.decode(bytes.subarray(0, sliceBytes));
      if (problem) this.refuse(problem);
    }
    // Every piece counts for something, or a client could queue thousands of single bytes.
    const waiting = this.#unread.reduce((sum, { length }) => sum + length + RECORD_COST, 0);
    if (waiting >= READ_AHEAD_BYTES) this.socket.pause();
    else if (waiting <= this.#refillBytes) this.socket.resume();
    if (waiting > 0 || !this.#inputEnded || !this.#decoder.partial || this.#input === 'ignored') return;
    this.#input = 'ignored';
    port.discard(1);
    port.log.write('warn', {}, 'A client left in the middle of a message');
  }

  /** `payload` must stay valid until the batch ends. Only type 0, data, has credit and counts if it is lost. */
  send(payload: Uint8Array, type = 0): void {
    if (this.#output.length === 0) this.options.port.afterBatch(() => this.#flush());
    this.#output.push(payload);
    this.#outputTypes.push(type);
  }

  /** Ends a client whose stream makes no sense. */
  refuse(problem: string): void {
    if (this.#input === 'ignored') return;
    this.#input = 'ignored';
    this.#unread = [];
    this.options.port.discard(1);
    this.options.port.log.write('warn', { problem }, 'Closing a client');
    this.#leave();
  }

  /** Ends our side and discards the input. A close would be a reset, which can destroy what the client has yet to read. */
  dismiss(): void {
    if (this.#input === 'wanted') this.#input = 'discarded';
    this.#leave();
    this.read(() => true);
  }

  destroy(): void {
    this.socket.destroy();
  }

  #arrived(bytes: Uint8Array): void {
    if (this.#input === 'ignored') return;
    this.#unread.push(bytes);
    this.#announce();
  }

  #endInput(): void {
    if (this.#inputEnded) return;
    this.#inputEnded = true;
    // A failed socket still holds what it had read.
    const rest =
      this.socket.readableLength > 0 && (this.socket.removeAllListeners('data').read() as Buffer | null);
    if (rest && this.#input !== 'ignored') this.#unread.push(rest);
    this.#leave();
    this.#announce();
  }

  #announce(): void {
    if (this.#input === 'wanted') this.options.onActivity();
    else this.read(() => true);
  }

  #leave(): void {
    if (this.left) return;
    this.#flush();
    this.left = true;
    this.options.onSettled(this.#unsettledCost);
    if (!this.socket.destroyed) endGently(this.socket, FLUSH_MS, LINGER_MS);
  }

  #flush(): void {
    const output = this.#output;
    if (output.length === 0) return;
    const { framing, typed } = this.options;
    const headerBytes = messageHeaderLength(framing) + Number(typed);
    const bytes = Buffer.allocUnsafe(output.reduce((sum, { length }) => sum + headerBytes + length, 0));
    let [at, count, cost] = [0, 0, 0];
    for (let index = 0; index < output.length; index++) {
      const [payload, type] = [output[index]!, this.#outputTypes[index]!];
      writeMessageHeader(framing, payload.length + Number(typed), bytes, at);
      if (typed) bytes[at + headerBytes - 1] = type;
      bytes.set(payload, at + headerBytes);
      at += headerBytes + payload.length;
      if (type !== 0) continue;
      count++;
      cost += payload.length + RECORD_COST;
    }
    this.#output = [];
    this.#outputTypes = [];
    this.#write(bytes, count, cost);
  }

  #write(bytes: Buffer, count: number, cost: number): void {
    const { socket, options } = this;
    this.#unsettledCost += cost;
    let completed = false;
    socket.write(bytes, (error) => {
      // A write that is cancelled by `destroy` reports no error.
      if (error || (!completed && socket.destroyed)) options.port.discard(count);
      if (this.left) return;
      this.#unsettledCost -= cost;
      options.onSettled(cost);
    });
    completed = socket.writableLength === 0;
  }

  /** Bytes for it that the kernel has not taken yet. */
  get backlogBytes(): number {
    return this.socket.writableLength;
  }
}
