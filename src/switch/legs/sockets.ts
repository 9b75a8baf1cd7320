// Opening and closing the connections under TCP and XOT legs.
import { type Socket, connect } from 'node:net';
import type { HostPort } from '../../config/model.js';
import { CONNECT_TIMEOUT_MS, DRAIN_TIMEOUT_MS, KEEPALIVE_MS, LINGER_MS } from '../../x25/limits.js';

export function nameOf({ host, port }: HostPort): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

export function peerOf({ remoteAddress: host, remotePort: port }: Socket): string {
  return host === undefined || port === undefined ? 'local socket' : nameOf({ host, port });
}

/** Every connection of the switch, so that none outlives it. */
export class Sockets {
  readonly #open = new Set<Socket>();

  get size(): number {
    return this.#open.size;
  }

  adopt(socket: Socket): Socket {
    this.#open.add(socket);
    // We end our side ourselves, once the answers to what the peer sent last are written.
    socket.allowHalfOpen = true;
    socket.setNoDelay(true).setKeepAlive(true, KEEPALIVE_MS);
    return socket.on('error', () => {}).on('close', () => this.#open.delete(socket));
  }

  dial(address: HostPort): Socket {
    const socket = this.adopt(connect(address));
    const timer = setTimeout(
      () => socket.destroy(new Error(`no answer within ${CONNECT_TIMEOUT_MS / 1000} s`)),
      CONNECT_TIMEOUT_MS,
    );
    const stop = (): void => clearTimeout(timer);
    return socket.once('connect', stop).once('close', stop);
  }

  destroyAll(): void {
    for (const socket of this.#open) socket.destroy();
  }
}

/** Node.js leaves the message empty when every address of a name has failed. */
export function troubleOf(error: NodeJS.ErrnoException): string {
  return error.message || (error.code ?? 'the connection failed');
}

/**
 * Ends our side after what is written, and reads on for a while: closing with input unread would reset
 * the connection, and that destroys data on its way to the peer.
 */
export function closeGently(socket: Socket): void {
  if (socket.destroyed || socket.writableEnded) return;
  if (socket.connecting) return void socket.destroy();
  let timer = setTimeout(() => socket.destroy(), DRAIN_TIMEOUT_MS);
  socket.once('close', () => clearTimeout(timer));
  socket.once('finish', () => {
    clearTimeout(timer);
    timer = setTimeout(() => socket.destroy(), LINGER_MS);
  });
  socket.removeAllListeners('data').resume().end();
}
