// One frame a datagram.
import { type Socket, createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { formatAddress } from '../config/address.js';
import type { HostPort, UdpLineConfig } from '../config/model.js';
import { explain } from '../net/errors.js';
import type { Opened, WireEvents } from './wire.js';

/** Room for a whole window of the largest frames. The kernel grants as much of it as it may. */
const RECEIVE_BUFFER_BYTES = 1024 * 1024;

function failure(what: string): (error: unknown) => never {
  return (error) => {
    throw new Error(`${what}: ${explain(error)}`, { cause: error });
  };
}

const socketFor = (family: number): Socket =>
  createSocket({ type: family === 6 ? 'udp6' : 'udp4', recvBufferSize: RECEIVE_BUFFER_BYTES });

/** Binds, and lets go again. */
export async function tryUdpPort(bind: HostPort): Promise<void> {
  const cannotBind = failure(`cannot bind ${formatAddress(bind)}`);
  const { address, family } = await lookup(bind.host).catch(cannotBind);
  const socket = socketFor(family);
  await once(socket.bind(bind.port, address), 'listening')
    .catch(cannotBind)
    .finally(() => socket.close());
}

export async function openUdp({ bind, remote }: UdpLineConfig, events: WireEvents): Promise<Opened> {
  const cannotBind = failure(`cannot bind ${formatAddress(bind)}`);
  const cannotSend = failure(`cannot send to ${formatAddress(remote)}`);
  const local = await lookup(bind.host).catch(cannotBind);
  // Looked up first, as the socket hears every sender between its bind and its connect.
  const far = await lookup(remote.host, local.family).catch(cannotSend);
  if (far.family !== local.family) cannotSend('"bind" and "remote" must both be IPv4, or both IPv6');
  const socket = socketFor(local.family);
  try {
    await once(socket.bind(bind.port, local.address), 'listening').catch(cannotBind);
    // Connected, the socket hears no other sender.
    socket.connect(remote.port, far.address);
    await once(socket, 'connect').catch(cannotSend);
  } catch (error) {
    socket.close();
    throw error;
  }
  // A datagram cannot be held back, so one that finds no credit is lost, as on any line.
  let reading = true;
  socket.on('message', (datagram) => reading && events.data(datagram));
  // Any error now is what ICMP says of an earlier datagram. To LAPB that is a lost frame.
  socket.on('error', () => {});
  return {
    wire: {
      write: (bytes) => socket.send(Buffer.from(bytes), () => events.written(bytes.length)),
      setReading: (on) => (reading = on),
      close: () => new Promise((resolve) => socket.close(resolve)),
    },
  };
}
