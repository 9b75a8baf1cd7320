import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { openPty } from '../../src/lines/pty.js';
import { onCleanUp } from '../support/cleanup.js';
import { COMMAND, type TestGateway, temporaryFolder } from '../support/gateway.js';
import { LOOPBACK, udpEnd } from '../support/udp.js';
import { until } from '../support/until.js';

export const STACK_TRACE = /^\s+at /m;

/** Options for Node.js that run `code` before the command. */
export const preload = (code: string) => ['--import', `data:text/javascript,${encodeURIComponent(code)}`];

interface Options {
  env?: Record<string, string>;
  nodeArgs?: string[];
  /** Standard output is a terminal of 80 by 24. */
  terminal?: boolean;
}

/** A command that is still running. */
export function launch(args: string[], { env, nodeArgs = [], terminal }: Options = {}) {
  const chunks: Buffer[] = [];
  const collect = (bytes: Uint8Array) => void chunks.push(Buffer.from(bytes));
  const tty = terminal ? openTerminal(collect) : undefined;
  const size = terminal ? preload('Object.assign(process.stdout, { columns: 80, rows: 24 })') : [];
  const child = spawn(process.execPath, [...size, ...nodeArgs, COMMAND, ...args], {
    env: { ...process.env, ...env },
    stdio: ['ignore', tty ?? 'pipe', 'pipe'],
  });
  if (tty) closeSync(tty);
  const command = {
    child,
    stderr: '',
    exited: once(child, 'close').then(([code]) => code as number | null),
    bytes: () => Buffer.concat(chunks),
    text: () => command.bytes().toString(),
    printed: (pattern: RegExp) => until(() => pattern.exec(command.text())),
    stop: (signal: NodeJS.Signals = 'SIGINT') => (child.kill(signal), command.exited),
  };
  child.stdout?.on('data', collect);
  child.stderr!.on('data', (text) => (command.stderr += text));
  onCleanUp(() => (child.stdout?.resume(), command.stop('SIGKILL')));
  return command;
}

function openTerminal(data: (bytes: Uint8Array) => void): number {
  const path = join(temporaryFolder(), 'tty');
  const ignore = () => {};
  const { wire } = openPty(path, { data, up: ignore, down: ignore, failed: ignore, written: ignore });
  wire.setReading(true);
  onCleanUp(() => wire.close());
  return openSync(path, constants.O_RDWR | constants.O_NOCTTY);
}

/** The lines of the last screen that was drawn whole. */
export function lastScreen(text: string): string[] {
  const drawn = text.slice(0, text.lastIndexOf('\x1b[J')).split('\x1b[H').at(-1)!;
  return drawn
    .replace(/\p{Cc}\[[?\d;]*[a-zA-Z]/gu, '')
    .split(/\r?\n/)
    .slice(0, -1);
}

/** Resolves once the gateway's worker is tracing. */
export async function startTrace(gateway: TestGateway, link: string, ...args: string[]) {
  const tracer = launch(['trace', link, ...args, '--socket', gateway.socket]);
  await until(() => tracer.stderr.includes('Tracing'));
  await gateway.link(link);
  return tracer;
}

/** A TCP port on loopback that is in use until `release`. */
export async function takenPort() {
  const server = createServer((socket) => socket.destroy()).listen(0, LOOPBACK);
  await once(server, 'listening');
  const release = () => new Promise((resolve) => server.close(resolve));
  onCleanUp(release);
  return { address: `${LOOPBACK}:${(server.address() as AddressInfo).port}`, release };
}

/** A DCE that answers SABM and DISC, and otherwise sends what it is told to. Frames are in hex. */
export async function scriptedDce() {
  const heard: string[] = [];
  const send = (hex: string) => end.send(Buffer.from(hex, 'hex'));
  const end = await udpEnd((frame) => {
    heard.push(frame.toString('hex'));
    if (['013f', '0153'].includes(heard.at(-1)!)) send('0173');
  });
  onCleanUp(() => end.close());
  return { heard, send, line: { type: 'udp', bind: `${LOOPBACK}:0`, remote: `${LOOPBACK}:${end.port}` } };
}
