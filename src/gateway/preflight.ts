// Finds the ports that a reload could not bind, before anything is stopped for it.
import { createServer } from 'node:net';
import type { Config, HostPort, ListenAddress } from '../config/model.js';
import { tryUdpPort } from '../lines/udp.js';
import { naming } from '../net/errors.js';
import { listen } from '../net/listener.js';

interface Claim<Address> {
  readonly owner: string;
  readonly address: Address;
}

function listenersOf({ links, x25 }: Config): Claim<ListenAddress>[] {
  const among = (owner: string, parts: readonly object[]): Claim<ListenAddress>[] =>
    parts.flatMap((part) => ('listen' in part ? [{ owner, address: part.listen as ListenAddress }] : []));
  return [
    ...links.flatMap(({ name, line, service }) =>
      among(`Link ${name}`, [line, ...(service.type === 'x25' ? service.pvcs : [service])]),
    ),
    ...among('X.25', [...x25.listeners, x25.xot ?? {}]),
  ];
}

function udpPortsOf({ links }: Config): Claim<HostPort>[] {
  return links.flatMap(({ name, line }) =>
    line.type === 'udp' ? [{ owner: `Link ${name}`, address: line.bind }] : [],
  );
}

const placeOf = (address: ListenAddress): string | number =>
  'path' in address ? address.path : address.port;
const keyOf = (address: ListenAddress): string => JSON.stringify(address);

async function tryListening(address: ListenAddress): Promise<void> {
  const probe = createServer((socket) => socket.destroy());
  await listen(probe, address);
  await new Promise((resolve) => probe.close(resolve));
}

async function tryNew<Address extends ListenAddress>(
  held: Claim<Address>[],
  wanted: Claim<Address>[],
  tryOne: (address: Address) => Promise<void>,
): Promise<void> {
  const ours = held.map(({ address }) => address);
  const [keys, places] = [new Set(ours.map(keyOf)), new Set(ours.map(placeOf))];
  for (const { owner, address } of wanted) {
    if (keys.has(keyOf(address))) continue;
    // A port that we hold on another address may be in our own way, so only the new address is tried.
    await tryOne(places.has(placeOf(address)) ? { ...address, port: 0 } : address).catch(naming(owner));
  }
}

export async function checkNewPorts(running: Config, next: Config): Promise<void> {
  await tryNew(listenersOf(running), listenersOf(next), tryListening);
  await tryNew(udpPortsOf(running), udpPortsOf(next), tryUdpPort);
}
