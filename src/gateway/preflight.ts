// Finds the ports that a reload could not bind, before anything is stopped for it.
import { createServer } from 'node:net';
import type { Config, ListenAddress } from '../config/model.js';
import { naming } from '../net/errors.js';
import { listen } from '../net/listener.js';

interface Listener {
  readonly owner: string;
  readonly address: ListenAddress;
}

function listenersOf({ links, x25 }: Config): Listener[] {
  const among = (owner: string, parts: readonly object[]): Listener[] =>
    parts.flatMap((part) => ('listen' in part ? [{ owner, address: part.listen as ListenAddress }] : []));
  return [
    ...links.flatMap(({ name, line, service }) =>
      among(`Link ${name}`, [line, ...(service.type === 'x25' ? service.pvcs : [service])]),
    ),
    ...among('X.25', [...x25.listeners, x25.xot ?? {}]),
  ];
}

const placeOf = (address: ListenAddress): string | number =>
  'path' in address ? address.path : address.port;
const keyOf = (address: ListenAddress): string => JSON.stringify(address);

export async function checkNewListeners(running: Config, next: Config): Promise<void> {
  const ours = listenersOf(running).map(({ address }) => address);
  const [keys, places] = [new Set(ours.map(keyOf)), new Set(ours.map(placeOf))];
  for (const { owner, address } of listenersOf(next)) {
    if (keys.has(keyOf(address))) continue;
    const probe = createServer((socket) => socket.destroy());
    // A port that we hold on another address may be in our own way, so only the new address is tried.
    await listen(probe, places.has(placeOf(address)) ? { ...address, port: 0 } : address).catch(
      naming(owner),
    );
    await new Promise((resolve) => probe.close(resolve));
  }
}
