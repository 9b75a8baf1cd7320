// A serial port on a terminal server, set up and watched over Telnet.
import type { Rfc2217LineConfig } from '../config/model.js';
import { ComPortClient } from '../framing/telnet.js';
import { SocketWire } from './socket-wire.js';
import { dial } from './tcp-connect.js';
import { NO_CARRIER, type Attempt, type Opened, type WireEvents } from './wire.js';

const ANSWER_MS = 3000;
const REFUSED =
  'The server refuses COM-PORT (RFC 2217), so the port is not set up and its carrier is unknown: turn RFC 2217 on there';
const UNANSWERED =
  'The server does not answer COM-PORT (RFC 2217): turn RFC 2217 on there, or use type: tcp if the port is raw';

export async function openRfc2217(
  config: Rfc2217LineConfig,
  events: WireEvents,
  attempt: Attempt,
): Promise<Opened> {
  const socket: SocketWire = new SocketWire(await dial(config.connect, attempt), {
    ...events,
    data: (bytes) => telnet.decode(bytes),
  });
  const unanswered = setTimeout(() => events.warning?.(UNANSWERED), ANSWER_MS);
  const telnet = new ComPortClient(config, {
    data: events.data,
    send: (bytes) => socket.write(bytes, 0),
    carrier: (on) => config.carrier && (on ? events.up() : events.down(NO_CARRIER)),
    comPort: (agreed) => {
      clearTimeout(unanswered);
      if (!agreed) events.warning?.(REFUSED);
    },
  });
  telnet.start();
  return {
    waiting: config.carrier ? NO_CARRIER : undefined,
    wire: {
      write: (bytes) => socket.write(telnet.encode(bytes), bytes.length),
      setReading: (on) => socket.setReading(on),
      doubt: () => socket.doubt(),
      close: () => {
        clearTimeout(unanswered);
        socket.close();
      },
    },
  };
}
