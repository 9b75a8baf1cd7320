// The far ends of calls, on real sockets: XOT peers that speak hex, and TCP ends that gather bytes.
import { once } from 'node:events';
import { type AddressInfo, type Socket, connect, createServer } from 'node:net';
import { expect } from 'vitest';
import { onCleanUp } from '../../support/cleanup.js';
import { bytes, hex } from '../../x25/support/hex.js';

export type Place = number | string;

export class TcpEnd {
  received = Buffer.alloc(0);
  ended = false;

  constructor(readonly socket: Socket) {
    socket.on('data', (chunk) => (this.received = Buffer.concat([this.received, chunk])));
    socket.on('error', () => {});
    for (const event of ['end', 'close']) socket.on(event, () => (this.ended = true));
    onCleanUp(() => void socket.destroy());
  }

  write(text: string) {
    this.socket.write(bytes(text));
  }

  async read(count: number): Promise<string> {
    await expect.poll(() => this.received.length, { interval: 2 }).toBeGreaterThanOrEqual(count);
    const taken = this.received.subarray(0, count);
    this.received = this.received.subarray(count);
    return hex(taken);
  }

  /** Waits for the end of the stream, and returns what was left unread. */
  async rest(): Promise<string> {
    await expect.poll(() => this.ended, { interval: 2 }).toBe(true);
    return hex(this.received);
  }
}

/** Equipment that a test plays packet by packet, in hex. */
export interface PacketPeer {
  say(...packets: string[]): void;
  hear(): Promise<string>;
}

export function xotRecord(packet: Uint8Array): Buffer {
  return Buffer.concat([Buffer.of(0, 0, packet.length >> 8, packet.length & 0xff), packet]);
}

export class XotEnd extends TcpEnd implements PacketPeer {
  say(...packets: string[]) {
    this.socket.write(Buffer.concat(packets.map((packet) => xotRecord(bytes(packet)))));
  }

  async hear(): Promise<string> {
    return this.read(parseInt((await this.read(4)).replaceAll(' ', ''), 16));
  }
}

/** The next packet that is not a modulo-8 RR. */
export async function hearPastRr(peer: PacketPeer): Promise<string> {
  for (;;) {
    const packet = await peer.hear();
    if ((bytes(packet)[2] & 0x1f) !== 0x01) return packet;
  }
}

function dial(place: Place) {
  return typeof place === 'number' ? connect(place, '127.0.0.1') : connect(place);
}

export const tcpClient = (place: Place) => new TcpEnd(dial(place));
export const xotClient = (place: Place) => new XotEnd(dial(place));

export async function serve(onSocket: (socket: Socket) => void, port = 0): Promise<number> {
  const sockets: Socket[] = [];
  const server = createServer((socket) => {
    sockets.push(socket.on('error', () => {}));
    onSocket(socket);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  onCleanUp(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return (server.address() as AddressInfo).port;
}

async function server<End>(Kind: new (socket: Socket) => End, wantedPort?: number) {
  const waiting: Socket[] = [];
  const port = await serve((socket) => waiting.push(socket), wantedPort);
  const next = async () => {
    await expect.poll(() => waiting.length, { interval: 2 }).toBeGreaterThan(0);
    return new Kind(waiting.shift()!);
  };
  return { port, waiting, next };
}

export const tcpServer = (port?: number) => server(TcpEnd, port);
export const xotServer = () => server(XotEnd);

/** A port that refuses connections: it is the near end of one, so nothing else can come to listen there. */
export async function refusingPort(): Promise<number> {
  const { socket } = tcpClient(await serve(() => {}));
  await once(socket, 'connect');
  return socket.localPort!;
}

/** A modulo-8 call from address 56 that states the standard's sizes. */
export function callTo(called: string, channel = '10 01', rest = '06 42 07 07 43 02 02'): string {
  const digits = `${called}56`;
  return hex(
    bytes(`${channel} 0b 2${called.length.toString(16)} ${digits}${digits.length % 2 ? 0 : ''} ${rest}`),
  );
}

export const ACCEPT = '10 01 0f 00 06 42 07 07 43 02 02';
