import type { Socket } from 'node:net';

/**
 * Ends our side after what is written, and leaves the peer `lingerMs` to close. The caller reads on meanwhile:
 * unread input turns a close into a reset, and the peer may then lose our last data.
 */
export function endGently(socket: Socket, flushMs: number, lingerMs: number): void {
  let timer = setTimeout(() => socket.destroy(), flushMs);
  socket.once('close', () => clearTimeout(timer));
  socket.once('finish', () => {
    clearTimeout(timer);
    timer = setTimeout(() => socket.destroy(), lingerMs);
  });
  socket.end();
}
