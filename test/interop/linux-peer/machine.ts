// The QEMU guest: its process, the two virtio ports that guest/init serves, and its Ethernet devices.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type Socket, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { LOOPBACK } from '../../support/udp.js';

/** Each Ethernet packet is a datagram between these two ports. */
export interface Cable {
  readonly hostPort: number;
  readonly guestPort: number;
}

export interface Machine {
  readonly probe: Socket;
  readonly shell: Socket;
  /** Resolves to the reason when QEMU has gone. */
  readonly ended: Promise<Error>;
  stop(): void;
}

export async function startMachine(cables: readonly Cable[]): Promise<Machine> {
  const image = await buildImage();
  const folder = mkdtempSync(join(tmpdir(), 'linux-peer-'));
  const args = ['-m', '512', '-nodefaults', '-display', 'none', '-no-reboot', '-device', 'virtio-serial-pci'];
  args.push('-kernel', join(image, 'kernel'), '-initrd', join(image, 'initrd'));
  args.push('-append', 'quiet panic=-1 ipv6.disable=1 cryptomgr.notests');
  const servers = ['probe', 'shell'].map((name) => {
    const path = join(folder, name);
    args.push('-chardev', `socket,id=${name},path=${path}`);
    args.push('-device', `virtserialport,chardev=${name},name=${name}`);
    return createServer().listen(path);
  });
  for (const [index, { hostPort, guestPort }] of cables.entries()) {
    const ports = `udp=${LOOPBACK}:${hostPort},localaddr=${LOOPBACK}:${guestPort}`;
    args.push('-netdev', `socket,id=wire${index},${ports}`);
    args.push('-device', `virtio-net-pci,netdev=wire${index},romfile=`);
  }

  const qemu = spawn('qemu-system-x86_64', args, { stdio: ['ignore', 'ignore', 'pipe'] });
  const stop = (): void => void qemu.kill();
  process.once('exit', stop);
  let complaint = '';
  qemu.stderr.on('data', (text) => (complaint += text));
  const ended = new Promise<Error>((resolve) => {
    qemu.on('error', resolve);
    qemu.on('close', (code, signal) => resolve(new Error(`QEMU ended with ${code ?? signal}. ${complaint}`)));
  }).finally(() => process.off('exit', stop));

  try {
    const ports = servers.map(async (server) => (await once(server, 'connection'))[0].on('error', () => {}));
    const [probe, shell] = await Promise.race([Promise.all(ports), ended.then((why) => Promise.reject(why))]);
    return { probe, shell, ended, stop };
  } finally {
    for (const server of servers) server.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

async function buildImage(): Promise<string> {
  const script = fileURLToPath(new URL('build', import.meta.url));
  const { stdout } = await promisify(execFile)(script, { maxBuffer: 1 << 26 });
  return stdout.trim();
}
