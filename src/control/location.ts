// Where the control socket is when the configuration does not say.
import { accessSync, constants, lstatSync, mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { OperatorError } from '../net/errors.js';

const SYSTEM_FOLDER = '/run/lapb-gateway';
const SOCKET_NAME = 'control.sock';

function folders(): string[] {
  const runtime = process.env.XDG_RUNTIME_DIR;
  const temporary = join(tmpdir(), `lapb-gateway-${process.getuid?.()}`);
  return [SYSTEM_FOLDER, ...(runtime ? [join(runtime, 'lapb-gateway')] : []), temporary];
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

/** Makes the first of the default folders that can be written. */
export function claimDefaultSocket(): string {
  for (const folder of folders()) {
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      accessSync(folder, constants.W_OK);
      if (isTrusted(folder)) return join(folder, SOCKET_NAME);
    } catch {
      // The next one, then.
    }
  }
  throw new OperatorError(`None of ${folders().join(', ')} can be written: set control.socket`);
}

export function defaultSockets(): string[] {
  return folders()
    .filter(isTrusted)
    .map((folder) => join(folder, SOCKET_NAME));
}
