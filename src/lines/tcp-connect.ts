import { once } from 'node:events';
import { type Socket, connect } from 'node:net';
import { formatAddress } from '../config/address.js';
import type { HostPort } from '../config/model.js';
import { explain } from '../net/errors.js';
import { atMost } from '../net/wait.js';
import { SocketWire } from './socket-wire.js';
import type { Attempt, Opened, WireEvents } from './wire.js';

const CONNECT_TIMEOUT_MS = 10_000;
/** For each address of a host that has several. Node's own 250 ms is less than a satellite's round trip. */
const ADDRESS_TIMEOUT_MS = 2500;
const TRIAL_MS = 500;
const MAX_TRIAL_BYTES = 64 * 1024;

export async function dial(address: HostPort, { signal, wary }: Attempt): Promise<Socket> {
  const socket = connect({ ...address, autoSelectFamilyAttemptTimeout: ADDRESS_TIMEOUT_MS });
  const timeout = Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' });
  const timer = setTimeout(() => socket.destroy(timeout), CONNECT_TIMEOUT_MS);
  try {
    await once(socket, 'connect', { signal });
    clearTimeout(timer);
    if (wary) await putOnTrial(socket);
    return socket;
  } catch (error) {
    socket.destroy();
    throw new Error(`cannot connect to ${formatAddress(address)}: ${explain(error)}`, { cause: error });
  } finally {
    clearTimeout(timer);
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
