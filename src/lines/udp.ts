// One frame a datagram.
import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { formatAddress } from '../config/address.js';
import type { UdpLineConfig } from '../config/model.js';
import { codeOf, explain } from '../net/errors.js';
import type { Opened, WireEvents } from './wire.js';

/** Room for a whole window of the largest frames. The kernel grants as much of it as it may. */
const RECEIVE_BUFFER_BYTES = 1024 * 1024;

/** What ICMP says of an earlier datagram. To LAPB that is a lost frame. */
const UNDELIVERED = new Set<unknown>(['ECONNREFUSED', 'EHOSTUNREACH', 'ENETUNREACH']);

export async function openUdp({ bind, remote }: UdpLineConfig, events: WireEvents): Promise<Opened> {
  const route = `${formatAddress(bind)} for ${formatAddress(remote)}`;
  const fail = (error: unknown): never => {
    throw new Error(`cannot bind ${route}: ${explain(error)}`, { cause: error });
  };
  const local = await lookup(bind.host).catch(fail);
  const socket = createSocket({
    type: local.family === 6 ? 'udp6' : 'udp4',
    recvBufferSize: RECEIVE_BUFFER_BYTES,
  });
  try {
    await once(socket.bind(bind.port, local.address), 'listening');
    // Connected, the socket hears no other sender.
    socket.connect(remote.port, remote.host);
    await once(socket, 'connect');
  } catch (error) {
    socket.close();
    fail(error);
  }
  // A datagram cannot be held back, so one that finds no credit is lost, as on any line.
  let reading = true;
  socket.on('message', (datagram) => reading && events.data(datagram));
  socket.on('error', (error) => UNDELIVERED.has(codeOf(error)) || events.failed(explain(error)));
  return {
    wire: {
      write: (bytes) => socket.send(Buffer.from(bytes), () => events.written(bytes.length)),
      setReading: (on) => (reading = on),
      close: () => new Promise((resolve) => socket.close(resolve)),
    },
  };
}
