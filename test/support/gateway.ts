// A real gateway in a process of its own, driven as an operator would drive it. It runs the compiled code.
import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { ask } from '../../src/control/client.js';
import { onCleanUp } from './cleanup.js';
import { MessageClient } from './client.js';
import { Scrape } from './scrape.js';
import { until } from './until.js';

export const COMMAND = fileURLToPath(new URL('../../dist/src/cli/main.js', import.meta.url));
const SABOTEUR = fileURLToPath(new URL('saboteur.js', import.meta.url));

export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'lapb-'));
  onCleanUp(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function cli(args: string[], env = {}): Promise<{ code: number; stdout: string; stderr: string }> {
  return new Promise((resolve) => {
    const options = { env: { ...process.env, ...env }, maxBuffer: 2 ** 26 };
    const child = execFile(process.execPath, [COMMAND, ...args], options, (_, stdout, stderr) =>
      resolve({ code: child.exitCode!, stdout, stderr }),
    );
    onCleanUp(() => child.kill('SIGKILL'));
  });
}

/** A `messages` service on a Unix socket in the gateway's folder, where `client(name)` finds it. */
export const messages = (name: string, more = {}) => ({
  type: 'messages',
  listen: `./${name}.sock`,
  ...more,
});

/** Two links, `${name}a` and `${name}b`: our pseudo-terminal at one end, and serialport on it at the other. */
export function ptyPair(name: string, both: object = {}, line: object = {}): Record<string, any> {
  const path = `./${name}.pty`;
  return {
    [`${name}a`]: {
      line: { type: 'pty', path, ...line },
      role: 'dce',
      service: messages(`${name}a`),
      ...both,
    },
    [`${name}b`]: {
      line: { type: 'serial', path, speed: 4_000_000, ...line },
      service: messages(`${name}b`),
      ...both,
    },
  };
}

export interface StartOptions {
  /** Relative paths in the configuration start here. */
  folder?: string;
  /** Allows `sabotage`. */
  saboteur?: boolean;
  nodeArgs?: string[];
  /** A command that runs the rest of its arguments. */
  wrapper?: string[];
}

export class TestGateway {
  readonly logs: any[] = [];
  readonly file: string;
  readonly socket: string;
  readonly child: ChildProcess;
  readonly exited: Promise<number | null>;
  stderr = '';
  url = '';

  constructor(
    config: object,
    readonly folder: string,
    { saboteur, nodeArgs = [], wrapper = [] }: StartOptions,
  ) {
    this.file = join(folder, 'gateway.json');
    this.socket = join(folder, 'control.sock');
    this.write(config);
    const preload = saboteur ? ['--import', SABOTEUR] : [];
    const [program, ...args] = [
      ...wrapper,
      process.execPath,
      ...preload,
      ...nodeArgs,
      COMMAND,
      'run',
      this.file,
    ];
    this.child = spawn(program, args, {
      stdio: ['ignore', 'pipe', 'pipe', ...(saboteur ? ['ipc' as const] : [])],
    });
    this.exited = once(this.child, 'close').then(([code]) => code);
    createInterface(this.child.stdout!).on('line', (line) => this.logs.push(JSON.parse(line)));
    this.child.stderr!.on('data', (text) => (this.stderr += text));
    onCleanUp(() => (this.child.kill('SIGKILL'), this.child.stdout!.resume(), this.exited));
  }

  /** Resolves once it is ready. `http` and `control` are filled in, so that gateways never clash. */
  static async start(config: object, options: StartOptions = {}): Promise<TestGateway> {
    const gateway = new TestGateway(config, options.folder ?? temporaryFolder(), options);
    gateway.url = `http://${(await gateway.logged(/^Ready$/)).http}`;
    return gateway;
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  write(config: object): void {
    const own = { http: { listen: '127.0.0.1:0' }, control: { socket: this.socket } };
    writeFileSync(this.file, JSON.stringify({ ...own, ...config }, undefined, 1));
  }

  /** Waits for a log line. */
  logged(message: RegExp, link?: string): Promise<any> {
    return until(() => {
      const found = this.logs.find((line) => message.test(line.msg) && (!link || line.link === link));
      if (!found && this.child.exitCode !== null) throw new Error(`The gateway has exited: ${this.stderr}`);
      return found;
    });
  }

  cli(...args: string[]): ReturnType<typeof cli> {
    return cli([...args, '--socket', this.socket]);
  }

  reload(config: object): Promise<any> {
    this.write(config);
    return ask(this.socket, { command: 'reload' });
  }

  async links(): Promise<any[]> {
    return (await ask<any>(this.socket, { command: 'status' })).links;
  }

  /** What `status LINK --json` says. */
  async link(name: string): Promise<any> {
    return (await ask<any>(this.socket, { command: 'status', link: name })).links[0];
  }

  /** Waits until the named links, or all, are connected. */
  async up(...names: string[]): Promise<void> {
    const wanted = (link: any) => names.length === 0 || names.includes(link.name);
    await until(async () => (await this.links()).filter(wanted).every(({ state }) => state === 'connected'));
  }

  async scrape(): Promise<Scrape> {
    return new Scrape(await (await fetch(`${this.url}/metrics`)).text());
  }

  async metric(name: string, labels: Record<string, string> = {}): Promise<number> {
    return (await this.scrape()).sum(name, labels);
  }

  /** Connects to a service made by `messages(name)`, and waits until the gateway has taken the client. */
  async client(name: string): Promise<MessageClient> {
    await until(async () => !(await this.link(name)).service.client);
    const client = await MessageClient.connect(this.path(`${name}.sock`));
    await until(async () => client.ended || (await this.link(name)).service.client);
    return client;
  }

  /** All but `kill` strike the next worker that wakes; asking for a link's status wakes its worker. */
  sabotage(action: 'throw' | 'exit' | 'hang' | 'kill'): void {
    this.child.send(action);
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    this.child.kill(signal);
    return this.exited;
  }
}
