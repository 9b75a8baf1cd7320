// Finds the ports that a reload could not bind, before anything is stopped for it.
import { createServer } from 'node:net';
import type { Config, ListenAddress } from '../config/model.js';
import { listen } from '../net/listener.js';

function listenersOf({ links, x25 }: Config): ListenAddress[] {
  const services = links.flatMap(({ service }): readonly object[] =>
    service.type === 'x25' ? service.pvcs : [service],
  );
  return [...services, ...x25.listeners, x25.xot ?? {}].flatMap((owner) =>
    'listen' in owner ? [owner.listen as ListenAddress] : [],
  );
}

const keyOf = (address: ListenAddress): string | number => ('path' in address ? address.path : address.port);

export async function checkNewListeners(running: Config, next: Config): Promise<void> {
  const lines = running.links.flatMap(({ line }) => ('listen' in line ? [line.listen] : []));
  const ours = new Set([...listenersOf(running), ...lines].map(keyOf));
  for (const address of listenersOf(next)) {
    if (ours.has(keyOf(address))) continue;
    const probe = createServer((socket) => socket.destroy());
    await listen(probe, address);
    await new Promise((resolve) => probe.close(resolve));
  }
}
