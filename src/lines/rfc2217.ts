// A serial port on a terminal server, set up and watched over Telnet.
import type { Rfc2217LineConfig } from '../config/model.js';
import { ComPortClient } from '../framing/telnet.js';
import { SocketWire } from './socket-wire.js';
import { dial } from './tcp-connect.js';
import { NO_CARRIER, type Opened, type WireEvents } from './wire.js';

export async function openRfc2217(
  config: Rfc2217LineConfig,
  events: WireEvents,
  signal: AbortSignal,
): Promise<Opened> {
  const socket: SocketWire = new SocketWire(await dial(config.connect, signal), {
    ...events,
    data: (bytes) => telnet.decode(bytes),
  });
  const telnet = new ComPortClient(config, {
    data: events.data,
    send: (bytes) => socket.write(bytes, 0),
    carrier: (on) => config.carrier && (on ? events.up() : events.down(NO_CARRIER)),
  });
  telnet.start();
  return {
    waiting: config.carrier ? NO_CARRIER : undefined,
    wire: {
      write: (bytes) => socket.write(telnet.encode(bytes), bytes.length),
      setReading: (on) => socket.setReading(on),
      doubt: () => socket.doubt(),
      close: () => socket.close(),
    },
  };
}
