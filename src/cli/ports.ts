import { readFileSync, readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { SerialPort } from 'serialport';
import { Exit } from './exit.js';
import { table } from './terminal.js';

/** By the adapter's serial number, or else by the socket that it is plugged into. */
const STABLE_FOLDERS = ['/dev/serial/by-id', '/dev/serial/by-path'];
const TTY_CLASS = '/sys/class/tty';

function orElse<Result>(work: () => Result, otherwise: Result): Result {
  try {
    return work();
  } catch {
    return otherwise;
  }
}

function stablePathOf(device: string): string | undefined {
  const links = STABLE_FOLDERS.flatMap((folder) =>
    orElse(() => readdirSync(folder), []).map((name) => join(folder, name)),
  );
  return links.find((link) => orElse(() => realpathSync(link), '') === device);
}

/** serialport asks udev, which a container does not have. */
function portsOfKernel(): { path: string; manufacturer?: string }[] {
  const hasDevice = (name: string): boolean =>
    orElse(() => readdirSync(join(TTY_CLASS, name)), []).includes('device');
  return orElse(() => readdirSync(TTY_CLASS), [])
    .filter(hasDevice)
    .map((name) => ({ path: `/dev/${name}` }));
}

/** The kernel makes nodes for UARTs that it has not found. */
function hasHardware(device: string): boolean {
  return (
    orElse(() => readFileSync(join(TTY_CLASS, device.replace('/dev/', ''), 'type'), 'utf8').trim(), '') !==
    '0'
  );
}

export async function ports(): Promise<number> {
  const listed = await SerialPort.list().catch(() => []);
  const byPath = new Map([...portsOfKernel(), ...listed].map((port) => [port.path, port]));
  const rows = [...byPath.values()]
    .filter(({ path }) => path && hasHardware(path))
    .map(({ path, manufacturer }) => [path, stablePathOf(path) ?? path, manufacturer ?? '']);
  if (rows.length === 0) console.log('This host has no serial ports.');
  else console.log(table([['DEVICE', 'STABLE PATH', 'MAKER'], ...rows]).join('\n'));
  return Exit.ok;
}
