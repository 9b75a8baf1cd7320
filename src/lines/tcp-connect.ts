import { once } from 'node:events';
import type { Socket } from 'node:net';
import { formatAddress } from '../config/address.js';
import type { HostPort } from '../config/model.js';
import { startDialling } from '../net/dial.js';
import { explain } from '../net/errors.js';
import { atMost } from '../net/wait.js';
import { SocketWire } from './socket-wire.js';
import type { Attempt, Opened, WireEvents } from './wire.js';

const TRIAL_MS = 500;
const MAX_TRIAL_BYTES = 64 * 1024;

export async function dial(address: HostPort, { signal, wary }: Attempt): Promise<Socket> {
  const socket = startDialling(address);
  try {
    await once(socket, 'connect', { signal });
    if (wary) await putOnTrial(socket);
    return socket;
  } catch (error) {
    socket.destroy();
    throw new Error(`cannot connect to ${formatAddress(address)}: ${explain(error)}`, { cause: error });
  }
}

/** A terminal server whose port is taken accepts and hangs up. That is one fault, not a line that comes and goes. */
async function putOnTrial(socket: Socket): Promise<void> {
  const early: Buffer[] = [];
  const keep = (bytes: Buffer): void => {
    early.push(bytes);
    if (socket.bytesRead > MAX_TRIAL_BYTES) socket.pause();
  };
  socket.on('data', keep);
  await atMost(
    TRIAL_MS,
    once(socket, 'close').catch(() => {}),
  );
  if (socket.destroyed || socket.readableEnded) {
    throw new Error('the server hangs up at once: check that its port exists and has no other client');
  }
  socket.off('data', keep).pause().unshift(Buffer.concat(early));
}

export async function connectTcp(address: HostPort, events: WireEvents, attempt: Attempt): Promise<Opened> {
  return { wire: new SocketWire(await dial(address, attempt), events) };
}
