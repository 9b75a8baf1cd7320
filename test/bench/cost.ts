// 64 saturated lines: beside a bare serialport echo, and on one worker against two.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Line } from '../../src/lines/line.js';
import { cleanUp, onCleanUp } from '../support/cleanup.js';
import { TestGateway, temporaryFolder } from '../support/gateway.js';
import { type Usage, clientsOf, countArrivals, flood, lines, measure, percent } from './load.js';
import { print, progress, verdict } from './report.js';

const LINES = 64;
const WARM_UP_MS = 3000;
const SECONDS = 10;
/** A 131-byte message in its frame. */
const CHUNK = Buffer.alloc(136, 0x55);

async function echo(): Promise<Usage> {
  progress('serialport echo');
  const folder = temporaryFolder();
  const ignore = () => {};
  let echoed = 0;
  const ptys = Array.from({ length: LINES }, (_, index) => {
    let bytes = 0;
    const data = ({ length }: Uint8Array) => {
      for (bytes += length; bytes >= CHUNK.length; bytes -= CHUNK.length, echoed++) line.write(CHUNK);
    };
    const config = { type: 'pty', path: join(folder, `${index}`), framing: 'async', fcs: false } as const;
    const line: Line = new Line(config, { up: ignore, down: ignore, written: ignore, data });
    onCleanUp(() => line.close());
    return { line, path: config.path };
  });
  await Promise.all(ptys.map(({ line }) => line.tried));
  const script = fileURLToPath(new URL('serialport-echo.js', import.meta.url));
  const child = spawn(process.execPath, [script, ...ptys.map(({ path }) => path)], {
    stdio: ['ignore', 'pipe', 2],
  });
  onCleanUp(() => child.kill('SIGKILL'));
  await once(child.stdout!, 'data');
  for (const { line } of ptys) line.write(CHUNK);
  await sleep(WARM_UP_MS);
  return measure(child.pid!, () => echoed, SECONDS).finally(cleanUp);
}

async function saturated(workers: number, bothWays: boolean): Promise<Usage & { worker: number }> {
  progress(`gateway, ${bothWays ? 'both ways' : 'one way'}, workers: ${workers}`);
  const gateway = await TestGateway.start({ workers, links: lines(LINES) });
  await gateway.up();
  const clients = await clientsOf(gateway);
  const count = countArrivals(clients.values());
  for (const [name, client] of clients) if (bothWays || name.endsWith('a')) flood(client);
  await sleep(WARM_UP_MS);
  const busyBefore = await gateway.metric('lapb_worker_busy_seconds_total');
  const usage = await measure(gateway.child.pid!, count, SECONDS);
  const busy = (await gateway.metric('lapb_worker_busy_seconds_total')) - busyBefore;
  if (await gateway.metric('lapb_retransmits_total')) progress('(some frames were sent again)');
  await cleanUp();
  return { ...usage, worker: busy / SECONDS / workers };
}

const figures = (usage: Usage) => [Math.round(usage.perSecond), usage.microsecondsEach.toFixed(1)];

export async function cost(): Promise<void> {
  const yardstick = await echo();
  const runs = {
    'gateway, one way': await saturated(1, false),
    'gateway, both ways': await saturated(1, true),
  };
  const ratio = (usage: Usage) => usage.microsecondsEach / yardstick.microsecondsEach;
  print([
    ['', 'messages/s', 'CPU µs each', 'of the echo', 'peak MB'],
    ...Object.entries({ 'serialport echo': yardstick, ...runs }).map(([name, usage]) => [
      name,
      ...figures(usage),
      ratio(usage).toFixed(2),
      Math.round(usage.megabytes),
    ]),
  ]);
  verdict(
    'CPU per message at most a third of the echo',
    Object.values(runs).every((usage) => ratio(usage) <= 1 / 3),
  );
  verdict(
    'under 200 MB',
    Object.values(runs).every(({ megabytes }) => megabytes < 200),
  );
}

export async function workers(): Promise<void> {
  const runs = [await saturated(1, true), await saturated(2, true)];
  print([
    ['workers', 'messages/s', 'CPU µs each', 'process CPU', 'main thread CPU', 'each worker busy'],
    ...runs.map((usage, index) => [
      index + 1,
      ...figures(usage),
      ...[usage.cpu, usage.mainThread, usage.worker].map((share) => percent(share)),
    ]),
  ]);
  console.log(`Two workers carry ${(runs[1].perSecond / runs[0].perSecond).toFixed(2)} times what one does.`);
}
