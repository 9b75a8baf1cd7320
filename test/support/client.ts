import { once } from 'node:events';
import { type Socket, connect } from 'node:net';
import { onCleanUp } from './cleanup.js';
import { until } from './until.js';

export function framed(messages: readonly (Uint8Array | string)[]): Buffer {
  const bodies = messages.map((message) => Buffer.from(message));
  return Buffer.concat(bodies.flatMap((body) => [Buffer.of(body.length >> 8, body.length), body]));
}

/** Messages that start with their number and, between them, hold every byte value. */
export function numbered(count: number, size = 131, first = 0): Buffer[] {
  return Array.from({ length: count }, (_, index) => {
    const message = Buffer.from(Array.from({ length: size }, (_, at) => first + index + at));
    message.writeUInt32BE(first + index);
    return message;
  });
}

/** One end of a stream of messages that each have a two-byte length. */
export class MessageClient {
  readonly received: Buffer[] = [];
  /** The other end has finished, or the connection has failed. */
  ended = false;
  error: Error | undefined;
  onMessage = (message: Buffer): unknown => this.received.push(message);

  constructor(readonly socket: Socket) {
    let rest: Buffer = Buffer.alloc(0);
    socket.setNoDelay(true).on('data', (bytes) => {
      rest = rest.length > 0 ? Buffer.concat([rest, bytes]) : bytes;
      for (
        let end;
        rest.length >= 2 && rest.length >= (end = 2 + rest.readUInt16BE());
        rest = rest.subarray(end)
      ) {
        this.onMessage(rest.subarray(2, end));
      }
    });
    socket.on('error', (error) => (this.error = error));
    for (const event of ['end', 'close']) socket.on(event, () => (this.ended = true));
  }

  /** `address` is a Unix socket's path, or `host:port`. */
  static async connect(address: string, options = {}): Promise<MessageClient> {
    const [host, port] = address.split(':');
    const socket = connect({
      ...(address.includes('/') ? { path: address } : { host, port: Number(port) }),
      ...options,
    });
    onCleanUp(() => socket.destroy());
    const client = new MessageClient(socket);
    await once(socket, 'connect');
    return client;
  }

  send(messages: readonly (Uint8Array | string)[]): void {
    this.socket.write(framed(messages));
  }

  /** Waits for `count` messages, and removes them from `received`. */
  async take(count: number, timeoutMs?: number): Promise<Buffer[]> {
    await until(() => this.received.length >= count || this.ended, timeoutMs);
    return this.received.splice(0, count);
  }
}

/** Vitest compares buffers a byte at a time, which is too slow for thousands of them. */
export const inHex = (messages: readonly Uint8Array[]): string[] =>
  messages.map((message) => Buffer.from(message).toString('hex'));
