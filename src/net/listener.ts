import { once } from 'node:events';
import { lstatSync, statSync, unlinkSync } from 'node:fs';
import { type Server, connect } from 'node:net';
import { dirname } from 'node:path';
import { formatAddress } from '../config/address.js';
import type { ListenAddress } from '../config/model.js';
import { OperatorError, codeOf, explain, isOutOfDescriptors } from './errors.js';

export interface ListenOptions {
  /** For a Unix socket. */
  readonly ownerOnly?: boolean;
  /** Told when a connection cannot be accepted. On Linux libuv keeps that to itself: see `watchDescriptors`. */
  readonly onTrouble?: (explanation: string) => void;
}

/** Binds a server, and returns the address that it got. A failure names the address and the remedy. */
export async function listen(
  server: Server,
  address: ListenAddress,
  options: ListenOptions = {},
): Promise<string> {
  try {
    if ('path' in address) await clearStaleSocket(address.path);
    // The mask, not a later chmod, so that there is no moment when others can connect.
    const mask = options.ownerOnly ? process.umask(0o177) : undefined;
    server.listen(address);
    if (mask !== undefined) process.umask(mask);
    await once(server, 'listening');
  } catch (error) {
    throw new OperatorError(`Cannot listen on ${formatAddress(address)}: ${explain(error)}`, {
      cause: error,
    });
  }
  server.on('error', (error) => options.onTrouble?.(`Cannot accept a connection: ${explain(error)}`));
  const bound = server.address()!;
  return typeof bound === 'string' ? bound : formatAddress({ host: bound.address, port: bound.port });
}

/** Whether a process is listening on a Unix socket. */
export async function isLive(path: string): Promise<boolean> {
  const probe = connect(path);
  try {
    await once(probe, 'connect');
    return true;
  } catch (error) {
    if (isOutOfDescriptors(error)) throw error;
    return codeOf(error) !== 'ECONNREFUSED' && codeOf(error) !== 'ENOENT';
  } finally {
    probe.destroy();
  }
}

async function clearStaleSocket(path: string): Promise<void> {
  const found = lstatSync(path, { throwIfNoEntry: false });
  // Binding would report a missing folder as a lack of permission.
  if (!found) return void statSync(dirname(path));
  if (!found.isSocket())
    throw new Error('a file that is not a socket is there: move it, or choose another path');
  if (await isLive(path))
    throw new Error('a running program has that socket: stop it, or choose another path');
  unlinkSync(path);
}
