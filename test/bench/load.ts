// Gateways full of pty lines, and clients that keep them busy.
import { setTimeout as sleep } from 'node:timers/promises';
import { MessageClient, framed } from '../support/client.js';
import { TestGateway, ptyPair } from '../support/gateway.js';
import { randomBytes, seeded } from '../support/random.js';
import { cpuMicroseconds, megabytes } from '../support/usage.js';

export const MESSAGE_BYTES = 131;
export const TCP_SERVICE = { service: { type: 'messages', listen: '127.0.0.1:0' } };

/** Both ends of every line are links of one gateway, so its process pays for the whole way of a message. */
export function lines(count: number, line: object = {}): Record<string, object> {
  return Object.assign(
    {},
    ...Array.from({ length: count }, (_, index) => ptyPair(`l${index}`, TCP_SERVICE, line)),
  );
}

export async function clientsOf(
  gateway: TestGateway,
  wanted = (_name: string) => true,
): Promise<Map<string, MessageClient>> {
  const clients = new Map<string, MessageClient>();
  for (const { name, service } of await gateway.links())
    if (wanted(name)) clients.set(name, await MessageClient.connect(service.address));
  return clients;
}

/** Keeps the client's socket full. */
export function flood({ socket }: MessageClient, size = MESSAGE_BYTES): void {
  const random = seeded(size);
  const batch = (batches[size] ??= framed(
    Array.from({ length: Math.ceil(32_768 / size) }, () => randomBytes(random, size)),
  ));
  const write = (error?: Error | null) =>
    error || !socket.writable || socket.write(batch, (next) => setImmediate(write, next));
  write();
}
const batches: Record<number, Buffer> = {};

/** Counts the messages that reach clients. They are all of one size, so it need not find them in the stream. */
export function countArrivals(clients: Iterable<MessageClient>): () => number {
  let bytes = 0;
  for (const { socket } of clients)
    socket.removeAllListeners('data').on('data', ({ length }) => (bytes += length));
  return () => bytes / (MESSAGE_BYTES + 2);
}

export interface Usage {
  perSecond: number;
  microsecondsEach: number;
  /** In cores. */
  cpu: number;
  mainThread: number;
  megabytes: number;
}

export async function measure(pid: number, count: () => number, seconds: number): Promise<Usage> {
  const read = () => [performance.now() * 1000, count(), cpuMicroseconds(pid), cpuMicroseconds(pid, pid)];
  const before = read();
  await sleep(1000 * seconds);
  const [elapsed, done, cpu, main] = read().map((value, index) => value - before[index]);
  return {
    perSecond: (1e6 * done) / elapsed,
    microsecondsEach: cpu / done,
    cpu: cpu / elapsed,
    mainThread: main / elapsed,
    megabytes: megabytes(pid, 'VmHWM'),
  };
}

/** The delays, in milliseconds, of single messages sent `gapMs` apart until `enough`. */
export async function delays(
  from: MessageClient,
  to: MessageClient,
  gapMs: number,
  enough: (count: number) => boolean,
) {
  const message = framed([Buffer.alloc(MESSAGE_BYTES, 0x55)]);
  const delaysMs: number[] = [];
  while (!enough(delaysMs.length)) {
    const arrival = new Promise<number>((resolve) => (to.onMessage = () => resolve(performance.now())));
    const sentMs = performance.now();
    from.socket.write(message);
    delaysMs.push((await arrival) - sentMs);
    await sleep(gapMs);
  }
  return delaysMs;
}

export const percent = (share: number, digits = 0): string => `${(100 * share).toFixed(digits)}%`;
