// Where the control socket is when the configuration does not say.
import { accessSync, constants, lstatSync, mkdirSync, rmdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { OperatorError } from '../net/errors.js';
import { isLive } from '../net/listener.js';

const SYSTEM_FOLDER = '/run/lapb-gateway';
const SOCKET_NAME = 'control.sock';

function privateFolders(): string[] {
  const runtime = process.env.XDG_RUNTIME_DIR;
  const temporary = join(tmpdir(), `lapb-gateway-${process.getuid?.()}`);
  return [...(runtime ? [join(runtime, 'lapb-gateway')] : []), temporary];
}

/** Anyone can make a folder under /tmp, and could then stand in for the gateway. */
function isTrusted(folder: string): boolean {
  if (folder === SYSTEM_FOLDER) return true;
  try {
    const found = lstatSync(folder);
    return found.isDirectory() && found.uid === process.getuid?.() && (found.mode & 0o022) === 0;
  } catch {
    return false;
  }
}

function canClaim(folder: string): boolean {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
    return isTrusted(folder);
  } catch {
    return false;
  }
}

/** In the first folder that can be written. Beside another gateway's socket, it is named after the process. */
async function claimAmong(folders: string[]): Promise<string> {
  const folder = folders.find(canClaim);
  if (!folder) throw new OperatorError(`None of ${folders.join(', ')} can be written: name a control socket`);
  const usual = join(folder, SOCKET_NAME);
  return (await isLive(usual)) ? join(folder, `control-${process.pid}.sock`) : usual;
}

export const claimDefaultSocket = (): Promise<string> => claimAmong([SYSTEM_FOLDER, ...privateFolders()]);

/** For the demo, which must not take the place of the host's real gateway. */
export function claimPrivateSocket(): Promise<string> {
  return claimAmong(privateFolders());
}

export function releasePrivateSocket(path: string): void {
  try {
    rmdirSync(dirname(path));
  } catch {
    // Another gateway is using the folder.
  }
}

/** The user's own gateway comes before the host's. */
export function defaultSockets(): string[] {
  return [...privateFolders(), SYSTEM_FOLDER].filter(isTrusted).map((folder) => join(folder, SOCKET_NAME));
}
