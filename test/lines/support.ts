// The far ends of lines, played by the test.
import { once } from 'node:events';
import { closeSync, constants, openSync } from 'node:fs';
import { type AddressInfo, type Socket, connect, createServer } from 'node:net';
import { join } from 'node:path';
import { ReadStream } from 'node:tty';
import { expect } from 'vitest';
import { openPty } from '../../src/lines/pty.js';
import { onCleanUp } from '../support/cleanup.js';
import { inHex, numbered } from '../support/client.js';
import type { TestGateway } from '../support/gateway.js';
import { LOOPBACK, freeUdpPort, udpEnd } from '../support/udp.js';
import { until } from '../support/until.js';

export const ECHO = { type: 'echo' };
export const at = (port: number) => `${LOOPBACK}:${port}`;
export const KINDS = ['serial', 'pty', 'connect', 'listen', 'rfc2217', 'udp'] as const;
export type LineKind = (typeof KINDS)[number];

export interface FarEnd {
  /** The `line` of the link that reaches this end. */
  readonly line: Record<string, unknown>;
  /** To be awaited once the gateway runs. */
  attach(): Promise<unknown>;
  write(bytes: Uint8Array): void;
  onData(bytes: Buffer): void;
}

export async function tcpServer(onSocket: (socket: Socket) => void, port = 0) {
  const sockets: Socket[] = [];
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.push(socket.on('error', () => {}));
    onSocket(socket);
  });
  await once(server.listen(port, LOOPBACK), 'listening');
  const close = () => (server.close(), sockets.forEach((socket) => socket.destroy()));
  onCleanUp(close);
  return { port: (server.address() as AddressInfo).port, sockets, close };
}

export async function freeTcpPort() {
  const { port, close } = await tcpServer(() => {});
  close();
  return port;
}

export async function dial(path: string) {
  const socket = connect(path).on('error', () => {});
  onCleanUp(() => socket.destroy());
  return once(socket, 'connect').then(() => socket);
}

/** Opens a terminal as a plain program would: it sets nothing and flushes nothing. */
export function openTerminal(path: string, onData: (bytes: Buffer) => void) {
  const descriptor = openSync(path, constants.O_RDWR | constants.O_NOCTTY);
  const stream = new ReadStream(descriptor).on('data', onData).on('error', () => {});
  onCleanUp(() => stream.destroy());
  closeSync(descriptor);
  return stream;
}

/** A device for a `serial` line. Closing it is pulling the plug. */
export function device(path: string, onData: (bytes: Buffer) => void = () => {}) {
  const ignore = () => {};
  const events = { up: ignore, down: ignore, failed: ignore, written: ignore };
  const { wire } = openPty(path, { ...events, data: (bytes) => onData(Buffer.from(bytes)) });
  wire.setReading(true);
  onCleanUp(wire.close);
  return wire;
}

/** An RFC 2217 server that shares nothing with the gateway's client. */
export async function comPortServer(onData: (bytes: Buffer) => void, greeting = 'fffd2c') {
  /** What the client has set, in hex, without the wrapping. */
  const settings: string[] = [];
  const server = await tcpServer((socket) => {
    let rest = '';
    socket.write(Buffer.from(greeting, 'hex'));
    socket.on('data', (bytes) => {
      rest += bytes.toString('latin1');
      const token = /[^\xff]+|\xff\xff|\xff[\xfb-\xfe].|\xff\xfa,((?:[^\xff]|\xff\xff)*)\xff\xf0/sy;
      let [data, used] = ['', 0];
      for (let found; (found = token.exec(rest)); used = token.lastIndex) {
        if (found[1]) settings.push(Buffer.from(found[1], 'latin1').toString('hex'));
        else if (found[0] === '\xff\xff') data += '\xff';
        else if (found[0][0] !== '\xff') data += found[0];
      }
      rest = rest.slice(used);
      if (data) onData(Buffer.from(data, 'latin1'));
    });
  });
  const send = (bytes: number[]) => server.sockets.at(-1)?.write(Buffer.from(bytes));
  return {
    ...server,
    settings,
    write: (bytes: Uint8Array) => void send([...bytes].flatMap((byte) => (byte === 255 ? [255, 255] : byte))),
    setCarrier: (on: boolean) => send([0xff, 0xfa, 44, 107, on ? 0xb8 : 0x38, 0xff, 0xf0]),
  };
}

export async function farEnd(kind: LineKind, folder: string, name: string): Promise<FarEnd> {
  const path = join(folder, `${name}.line`);
  const hear = (bytes: Buffer) => end.onData(bytes);
  let stream: Socket | undefined;
  const end = {
    line: {},
    attach: async (): Promise<unknown> => undefined,
    write: (bytes: Uint8Array): void => void stream?.write(bytes),
    onData: (_bytes: Buffer) => {},
  };
  switch (kind) {
    case 'serial':
      end.write = device(path, hear).write;
      end.line = { type: 'serial', path, speed: 4_000_000 };
      break;
    case 'pty':
      end.attach = async () => (stream = openTerminal(path, hear));
      end.line = { type: 'pty', path };
      break;
    case 'listen':
      end.attach = async () => (stream = (await dial(path)).on('data', hear));
      end.line = { type: 'tcp', listen: path };
      break;
    case 'connect': {
      const { port } = await tcpServer((socket) => (stream = socket.on('data', hear)));
      end.attach = () => until(() => stream);
      end.line = { type: 'tcp', connect: at(port) };
      break;
    }
    case 'rfc2217': {
      const server = await comPortServer(hear);
      end.write = server.write;
      end.attach = () => until(() => server.settings.length > 0);
      end.line = { type: 'rfc2217', connect: at(server.port), speed: 4_000_000 };
      break;
    }
    case 'udp': {
      const socket = await udpEnd(hear, { remotePort: await freeUdpPort() });
      onCleanUp(socket.close);
      end.write = socket.send;
      end.line = { type: 'udp', bind: at(socket.remotePort), remote: at(socket.port) };
    }
  }
  return end;
}

export async function linesUp(gateway: TestGateway) {
  await until(async () => (await gateway.links()).every(({ line }) => line.up));
}

export const logsOf = (gateway: TestGateway, link: string, pattern: RegExp): string[] =>
  gateway.logs.filter((line) => line.link === link && pattern.test(line.msg)).map(({ msg }) => msg);

/** The causes in lapb_link_fault. */
export const faultsOf = async (gateway: TestGateway, link: string) =>
  (await gateway.scrape()).find('lapb_link_fault', { link }).map(({ labels }) => labels.cause);

/** Sends every byte value over a link whose peer echoes, and expects it all back. */
export async function expectEchoes(gateway: TestGateway, link: string, count = 20) {
  await gateway.up(link);
  const client = await gateway.client(link);
  const sent = numbered(count, 260);
  client.send(sent);
  expect(inHex(await client.take(count)), link).toEqual(inHex(sent));
  client.socket.end();
}
