import { type Socket, createServer } from 'node:net';
import type { Logger } from 'pino';
import type { ListenAddress } from '../config/model.js';

export interface Listener {
  close(): void;
}

export async function listen(
  address: ListenAddress,
  purpose: string,
  log: Logger,
  onSocket: (socket: Socket) => void,
): Promise<Listener> {
  const server = createServer(onSocket);
  await new Promise<void>((resolve, reject) => server.on('error', reject).listen(address, resolve));
  log.info({ purpose, address: server.address() }, 'Listening');
  return server;
}
