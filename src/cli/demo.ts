import { rmSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { httpPort, loopback } from '../config/address.js';
import { claimPrivateSocket, defaultSockets, releasePrivateSocket } from '../control/location.js';
import { gatewayConfig, planLines } from '../demo/plan.js';
import { World } from '../demo/world.js';
import { reportOf } from '../gateway/report.js';
import { LogSink } from '../log/logger.js';
import { naming } from '../net/errors.js';
import { listen } from '../net/listener.js';
import { atMost } from '../net/wait.js';
import { Daemon } from './daemon.js';
import { Exit, STOP_MS, stopSignal } from './exit.js';
import { keepMemoryLevel } from './memory.js';
import { linkTable } from './status-text.js';
import { show } from './terminal.js';

export interface DemoOptions {
  readonly lines: number;
  readonly seconds?: number;
  readonly listen?: string;
  readonly socket?: string;
}

/** The usual address, or any port if a real gateway has that one. */
async function freeAddress(): Promise<string> {
  const probe = createServer();
  const address = await listen(probe, { host: loopback, port: httpPort }).catch(() => `${loopback}:0`);
  await new Promise((resolve) => probe.close(resolve));
  return address;
}

function screenOf({ addresses: { http, control }, gateway }: Daemon): string[] {
  const links = [...gateway.links.values()].map(reportOf);
  const socket = defaultSockets().includes(control) ? '' : ` --socket ${control}`;
  return [
    `Status page  http://${http}/          (Ctrl-C stops the demo)`,
    `Metrics      http://${http}/metrics`,
    `Try          npx lapb-gateway trace ${links[0]!.name}${socket}`,
    '',
    ...linkTable(links),
  ];
}

export async function demo(options: DemoOptions): Promise<number> {
  const stopped = Promise.race([stopSignal(), new Promise((resolve) => process.on('SIGHUP', resolve))]);
  await keepMemoryLevel();
  const folder = await mkdtemp(join(tmpdir(), 'lapb-demo-')).catch(
    naming(`Cannot make a folder in ${tmpdir()}`),
  );
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  const socket = options.socket ?? (await claimPrivateSocket());
  if (!options.socket) process.on('exit', () => releasePrivateSocket(socket));
  const lines = planLines(options.lines);
  const config = {
    ...gatewayConfig(folder, lines, options.listen ?? (await freeAddress())),
    control: { socket },
  };
  // The table has the screen, so the log goes nowhere.
  const sink = new LogSink(new Writable({ write: (_line, _encoding, done) => done() }));
  const daemon = new Daemon(config, async () => ({ config, problems: [] }), sink);
  const world = new World();
  try {
    await daemon.start();
    await world.start(folder, lines);
    const draw = (): void => show(screenOf(daemon));
    const timer = setInterval(draw, process.stdout.isTTY ? 1000 : 5000);
    draw();
    await Promise.race([stopped, ...(options.seconds ? [sleep(options.seconds * 1000)] : [])]);
    clearInterval(timer);
    draw();
  } finally {
    await atMost(
      STOP_MS,
      world.stop(() => daemon.stop()),
    );
  }
  return Exit.ok;
}
