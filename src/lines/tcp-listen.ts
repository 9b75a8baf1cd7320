// A line whose far end connects to us. A second connection waits in reserve and takes over when it speaks,
// or when the first fails: a terminal server that has rebooted gets its line back, and a port scan does not.
import { type Socket, createServer } from 'node:net';
import type { ListenAddress } from '../config/model.js';
import { listen } from '../net/listener.js';
import { LONG_SILENCE, SocketWire } from './socket-wire.js';
import type { Opened, Wire, WireEvents } from './wire.js';

export async function listenTcp(address: ListenAddress, events: WireEvents): Promise<Opened> {
  const wire = new ListeningWire(events);
  return { wire, waiting: `nothing has connected to ${await listen(wire.server, address)} yet` };
}

class ListeningWire implements Wire {
  readonly server = createServer((socket) => this.#accept(socket));
  #current: SocketWire | undefined;
  #reserve: SocketWire | undefined;
  #reading = true;

  constructor(private readonly events: WireEvents) {}

  write(bytes: Uint8Array): void {
    this.#current?.write(bytes);
  }

  setReading(reading: boolean): void {
    this.#reading = reading;
    this.#current?.setReading(reading);
  }

  doubt(): void {
    if (this.#reserve) this.#replace(LONG_SILENCE);
  }

  close(): void {
    this.#current?.close();
    this.#reserve?.close();
    this.server.close();
  }

  #accept(socket: Socket): void {
    const wire: SocketWire = new SocketWire(socket, {
      written: this.events.written,
      data: (bytes) => {
        if (wire === this.#reserve) this.#replace('a new connection has taken over');
        this.events.data(bytes);
      },
      failed: (reason) => {
        if (wire === this.#current) return this.#replace(reason);
        wire.close();
        this.#reserve = undefined;
      },
    });
    this.#reserve?.close();
    this.#reserve = wire;
    if (!this.#current) this.#promote();
  }

  #replace(reason: string): void {
    this.#current?.close();
    this.events.down(reason);
    this.#promote();
  }

  #promote(): void {
    this.#current = this.#reserve;
    this.#reserve = undefined;
    if (!this.#current) return;
    this.#current.setReading(this.#reading);
    this.events.up();
  }
}
