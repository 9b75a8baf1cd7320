// Opening and closing the connections under TCP and XOT legs.
import type { Socket } from 'node:net';
import { formatAddress } from '../../config/address.js';
import type { HostPort } from '../../config/model.js';
import { startDialling } from '../../net/dial.js';
import { endGently } from '../../net/ending.js';
import { atMost } from '../../net/wait.js';
import { DRAIN_TIMEOUT_MS, KEEPALIVE_MS, LINGER_MS } from '../../x25/limits.js';

const SHUTDOWN_GRACE_MS = 500;

export function peerOf({ remoteAddress: host, remotePort: port }: Socket): string {
  return host === undefined || port === undefined ? 'local socket' : formatAddress({ host, port });
}

/** Every connection of the switch, so that none outlives it. */
export class Sockets {
  readonly #open = new Set<Socket>();

  adopt(socket: Socket): Socket {
    this.#open.add(socket);
    // We end our side ourselves, once the answers to what the peer sent last are written.
    socket.allowHalfOpen = true;
    socket.setNoDelay(true).setKeepAlive(true, KEEPALIVE_MS);
    return socket.on('error', () => {}).on('close', () => this.#open.delete(socket));
  }

  dial(address: HostPort): Socket {
    return this.adopt(startDialling(address));
  }

  /** Gives what is written a moment to leave. */
  async close(): Promise<void> {
    const closing = [...this.#open].map((socket) => new Promise((resolve) => socket.once('close', resolve)));
    await atMost(SHUTDOWN_GRACE_MS, Promise.all(closing));
    for (const socket of this.#open) socket.destroy();
  }
}

/** Ends our side, and drops what the peer still sends. */
export function closeGently(socket: Socket): void {
  if (socket.destroyed || socket.writableEnded) return;
  if (socket.connecting) return void socket.destroy();
  endGently(socket.removeAllListeners('data').resume(), DRAIN_TIMEOUT_MS, LINGER_MS);
}
