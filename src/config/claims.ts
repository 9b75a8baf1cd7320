// What a configuration takes for itself: ports, socket files and devices. Each may be claimed once. Names are
// compared after following symlinks, and nothing is opened.

import { readlinkSync, realpathSync } from 'node:fs';
import { isIPv6, SocketAddress } from 'node:net';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { formatAddress, loopback } from './address.js';
import { limits } from './limits.js';
import type { HostPort, ListenAddress } from './model.js';
import type { Place } from './place.js';

export interface Claim {
  /** Who wants it, in words: `the line of link "a"`. */
  readonly owner: string;
  readonly place: Place;
}

const longestSymlinkChain = 40;

export class Claims {
  /** By protocol and port, then by host. */
  readonly #ports = new Map<string, Map<string, Claim>>();
  /** Sockets and pty symlinks, which the gateway creates. */
  readonly #files = new Map<string, Claim>();
  readonly #servers = new Map<string, Claim>();
  readonly #devices: { path: string; claim: Claim }[] = [];
  readonly #realFolders = new Map<string, string>();

  /** Relative paths start at `folder`. */
  constructor(private readonly folder: string) {}

  listener(address: ListenAddress, claim: Claim): ListenAddress {
    if ('path' in address) return { path: this.socket(address.path, claim) };
    return this.port('tcp', address, claim);
  }

  port(protocol: 'tcp' | 'udp', address: HostPort, claim: Claim): HostPort {
    if (address.port === 0) return address;
    const key = `${protocol} ${address.port}`;
    const hosts = this.#ports.get(key) ?? new Map<string, Claim>();
    const host = canonicalHost(address.host);
    const rival = rivalOn(hosts, host);
    if (rival) claim.place.error(`${clash(formatAddress(address), claim, rival)}; choose another port`);
    else this.#ports.set(key, hosts.set(host, claim));
    return address;
  }

  socket(path: string, claim: Claim): string {
    const absolute = this.file(path, claim);
    const bytes = Buffer.byteLength(absolute);
    if (bytes > limits.socketPathBytes) {
      claim.place.error(
        `this socket's full path is ${bytes} bytes, too long for the system's limit of ` +
          `${limits.socketPathBytes}; choose a shorter one`,
      );
    }
    return absolute;
  }

  file(path: string, claim: Claim): string {
    const absolute = this.#absolute(path);
    const rival = take(this.#files, this.#inRealFolder(absolute), claim);
    if (rival) claim.place.error(`${clash(absolute, claim, rival)}; choose another path`);
    return absolute;
  }

  /** Judged by `settle`, once every pty is known. */
  device(path: string, claim: Claim): string {
    const absolute = this.#absolute(path);
    this.#devices.push({ path: absolute, claim });
    return absolute;
  }

  /** An RFC 2217 port is one device. A plain TCP server may have a line for each connection. */
  server(type: 'tcp' | 'rfc2217', address: HostPort, claim: Claim): HostPort {
    const rival = take(this.#servers, `${canonicalHost(address.host)} ${address.port}`, claim);
    if (!rival) return address;
    const message = `${clash(formatAddress(address), claim, rival)}; a terminal server has a port for each line`;
    if (type === 'rfc2217') claim.place.error(message);
    else claim.place.warn(message);
    return address;
  }

  settle(): void {
    const devices = new Map<string, Claim>();
    for (const { path, claim } of this.#devices) {
      const device = this.#follow(path);
      const rival = take(devices, device, claim);
      const name = device === path ? path : `${path}, which is ${device},`;
      if (rival) claim.place.error(`${clash(name, claim, rival)}; give each link its own device`);
    }
  }

  #absolute(path: string): string {
    return path.startsWith('~/') ? join(homedir(), path.slice(2)) : resolve(this.folder, path);
  }

  /** Follows a symlink even to an unplugged device, but not one of our ptys, whose target is about to change. */
  #follow(path: string): string {
    let current = this.#inRealFolder(path);
    for (let hops = 0; hops < longestSymlinkChain && !this.#files.has(current); hops++) {
      try {
        current = this.#inRealFolder(resolve(dirname(current), readlinkSync(current)));
      } catch {
        break;
      }
    }
    return current;
  }

  #inRealFolder(path: string): string {
    const folder = dirname(path);
    let real = this.#realFolders.get(folder);
    if (real === undefined) {
      try {
        real = realpathSync.native(folder);
      } catch {
        real = folder;
      }
      this.#realFolders.set(folder, real);
    }
    return join(real, basename(path));
  }
}

/** Gives the earlier claim, if there is one. */
function take(claims: Map<string, Claim>, key: string, claim: Claim): Claim | undefined {
  const rival = claims.get(key);
  if (!rival) claims.set(key, claim);
  return rival;
}

function clash(what: string, claim: Claim, rival: Claim): string {
  const where = rival.place.written ? `line ${rival.place.line}` : 'by default';
  return `${what} is wanted by ${claim.owner} but already used by ${rival.owner} (${where})`;
}

function canonicalHost(host: string): string {
  if (host === 'localhost') return loopback;
  if (!isIPv6(host) || host.includes('%')) return host;
  return new SocketAddress({ address: host, family: 'ipv6' }).address.replace(/^::ffff:(?=.*\.)/, '');
}

/** `::` covers every address, and `0.0.0.0` those of IPv4. */
function rivalOn(hosts: Map<string, Claim>, host: string): Claim | undefined {
  if (host === '::' || host === '0.0.0.0') {
    for (const [other, claim] of hosts) if (host === '::' || !other.includes(':')) return claim;
  }
  return hosts.get(host) ?? hosts.get('::') ?? (host.includes(':') ? undefined : hosts.get('0.0.0.0'));
}
