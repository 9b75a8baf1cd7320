import { type Socket, connect } from 'node:net';
import type { HostPort } from '../config/model.js';

const CONNECT_TIMEOUT_MS = 10_000;
/** For each address of a host that has several. Node's own 250 ms is less than a satellite's round trip. */
const ADDRESS_TIMEOUT_MS = 2500;

/** A socket that is connecting, and fails with ETIMEDOUT long before the kernel would give up. */
export function startDialling(address: HostPort): Socket {
  const socket = connect({ ...address, autoSelectFamilyAttemptTimeout: ADDRESS_TIMEOUT_MS });
  const timer = setTimeout(
    () => socket.destroy(Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' })),
    CONNECT_TIMEOUT_MS,
  );
  const stop = (): void => clearTimeout(timer);
  return socket.once('connect', stop).once('close', stop);
}
