import { createSocket } from 'node:dgram';
import { once } from 'node:events';

export const LOOPBACK = '127.0.0.1';

/** One end of a line on loopback that carries a frame a datagram. */
export interface UdpEnd {
  readonly port: number;
  /** Where frames go. While it is 0 they are lost, and the first datagram to arrive sets it. */
  remotePort: number;
  send(frame: Uint8Array): void;
  close(): void;
}

export interface UdpPorts {
  /** By default, any free port. */
  readonly port?: number;
  readonly remotePort?: number;
}

export async function udpEnd(
  onFrame: (frame: Buffer) => void,
  { port = 0, remotePort = 0 }: UdpPorts = {},
): Promise<UdpEnd> {
  const socket = createSocket({ type: 'udp4', recvBufferSize: 1 << 22 }).bind(port, LOOPBACK);
  await once(socket, 'listening');
  let open = true;
  const end: UdpEnd = {
    port: socket.address().port,
    remotePort,
    send(frame) {
      if (open && end.remotePort !== 0) socket.send(frame, end.remotePort, LOOPBACK);
    },
    close() {
      if (open) socket.close();
      open = false;
    },
  };
  socket.on('message', (frame, sender) => {
    end.remotePort ||= sender.port;
    onFrame(frame);
  });
  return end;
}

/** A port that was free a moment ago, for a program that must be told its number. */
export async function freeUdpPort(): Promise<number> {
  const spare = await udpEnd(() => {});
  spare.close();
  return spare.port;
}
