// The two kinds of end that goodput is measured between. Each is attached to one side of a wire.
import { type LinuxPeer, Mode } from '../interop/linux-peer/peer.js';
import { onCleanUp } from '../support/cleanup.js';
import { MessageClient } from '../support/client.js';
import { TestGateway } from '../support/gateway.js';
import type { Scenario } from '../support/wire.js';
import { flood } from './load.js';

export interface Attachment {
  readonly scenario: Scenario;
  readonly wirePort: number;
  readonly srej: boolean;
}

export interface Station {
  /** Messages handed up so far. */
  received: number;
  /** Starts sending, as fast as the link takes it. */
  send(): void;
  /** The other end has been handed a message. */
  delivered?(): void;
  onReceived?(): void;
}

/** All are links of one gateway. */
export async function ourStations(role: 'dte' | 'dce', attachments: Attachment[]) {
  const links = attachments.map(({ scenario: { bitRate, modulo, window }, wirePort, srej }, index) => [
    `l${index}`,
    {
      line: { type: 'udp', bind: '127.0.0.1:0', remote: `127.0.0.1:${wirePort}`, speed: bitRate },
      service: { type: 'messages', listen: '127.0.0.1:0' },
      ...{ role, modulo, window, srej },
    },
  ]);
  const gateway = await TestGateway.start({ links: Object.fromEntries(links) });
  let running = true;
  onCleanUp(() => (running = false));
  const stations = (await gateway.links()).map(({ service }, index): Station => {
    let sending = false;
    let client: MessageClient | undefined;
    const send = () => sending && client && flood(client, attachments[index].scenario.size);
    const station: Station = { received: 0, send: () => void ((sending = true), send()) };
    // A reset ends the connection, and a real client would come back.
    const attach = async () => {
      client = await MessageClient.connect(service.address);
      client.onMessage = () => (station.received++, station.onReceived?.());
      client.socket.on('close', () => running && attach());
      send();
    };
    void attach();
    return station;
  });
  return { stations, gateway };
}

let nextToken = 0;

export async function linuxStations(peer: LinuxPeer, role: 'dte' | 'dce', attachments: Attachment[]) {
  const stations = attachments.map(
    async ({ scenario: { modulo, window, size }, wirePort }): Promise<Station> => {
      const token = nextToken++;
      const mode = (role === 'dce' ? Mode.DCE : 0) | (modulo === 128 ? Mode.EXTENDED : 0);
      // Its least: T2 is whole seconds, and T1 has to be longer.
      await peer.register(token, { t1: 2, t2: 1, n2: 20, window, mode });
      const end = await peer.attach(token, { remotePort: wirePort });
      onCleanUp(async () => (await peer.call(token, 'unregister'), end.close()));
      let sending = false;
      const sendOne = () => void (sending && peer.call(token, 'data_request', Buffer.alloc(size)));
      const fill = () => Array.from({ length: 2 * window }, sendOne);
      const station: Station = {
        received: 0,
        send: () => void ((sending = true), fill()),
        delivered: sendOne,
      };
      peer.on('data_indication', (from) => from === token && (station.received++, station.onReceived?.()));
      for (const event of ['connect_confirmation', 'connect_indication'] as const)
        peer.on(event, (from) => from === token && fill());
      await peer.call(token, 'connect_request');
      return station;
    },
  );
  return { stations: await Promise.all(stations), gateway: undefined };
}
