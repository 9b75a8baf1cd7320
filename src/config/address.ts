import { isIPv4, isIPv6 } from 'node:net';
import type { HostPort, ListenAddress } from './model.js';

export const loopback = '127.0.0.1';
export const httpPort = 9825;

/** `host:port`, `[v6]:port`, or a bare port on loopback. */
export function parseHostPort(text: string): HostPort | undefined {
  const match = /^(?:\[(.+)\]:|([^:]+):)?(\d{1,5})$/.exec(text);
  if (!match) return undefined;
  const [, v6, name = loopback, digits] = match;
  const port = Number(digits);
  if (port > 65535 || !(v6 === undefined ? isHost(name) : isIPv6(v6))) return undefined;
  return { host: v6 ?? name.toLowerCase(), port };
}

/** As `parseHostPort`, or a Unix socket's path: text that has a slash or ends in `.sock`. */
export function parseListenAddress(text: string): ListenAddress | undefined {
  if (/^\w+:\/|\p{Cc}|\/$/u.test(text)) return undefined;
  return /\/|\.sock(et)?$/.test(text) ? { path: text } : parseHostPort(text);
}

export function formatAddress(address: ListenAddress): string {
  if ('path' in address) return address.path;
  return `${address.host.includes(':') ? `[${address.host}]` : address.host}:${address.port}`;
}

function isHost(name: string): boolean {
  if (/^[\d.]+$/.test(name)) return isIPv4(name);
  return name.length <= 253 && /^\w[\w-]*(\.\w[\w-]*)*\.?$/.test(name);
}
