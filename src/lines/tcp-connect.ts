import { once } from 'node:events';
import { type Socket, connect } from 'node:net';
import { formatAddress } from '../config/address.js';
import type { HostPort } from '../config/model.js';
import { explain } from '../net/errors.js';
import { SocketWire } from './socket-wire.js';
import type { Opened, WireEvents } from './wire.js';

const CONNECT_TIMEOUT_MS = 10_000;

export async function dial(address: HostPort, signal: AbortSignal): Promise<Socket> {
  const socket = connect(address);
  const timeout = Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' });
  const timer = setTimeout(() => socket.destroy(timeout), CONNECT_TIMEOUT_MS);
  try {
    await once(socket, 'connect', { signal });
    return socket;
  } catch (error) {
    socket.destroy();
    throw new Error(`cannot connect to ${formatAddress(address)}: ${explain(error)}`, { cause: error });
  } finally {
    clearTimeout(timer);
  }
}

export async function connectTcp(
  address: HostPort,
  events: WireEvents,
  signal: AbortSignal,
): Promise<Opened> {
  return { wire: new SocketWire(await dial(address, signal), events) };
}
