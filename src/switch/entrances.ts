// Where calls come in from the network: the XOT listener, and the listeners that place a call for each
// connection. A reload keeps every address that stays, and closing one leaves its calls alone.
import { BlockList, type Server, type Socket, createServer, isIPv6 } from 'node:net';
import type { CallListenerConfig, ListenAddress, Subnet, X25Config } from '../config/model.js';
import { listen } from '../net/listener.js';
import { NO_FIELDS } from '../x25/call-fields.js';
import { MAX_LISTENER_CONNECTIONS } from '../x25/limits.js';
import { type CallSignal, STANDARD_DEFAULTS } from '../x25/signals.js';
import type { CallContext } from './call.js';
import type { Leg } from './legs/leg.js';
import { peerOf } from './legs/sockets.js';
import { TcpLeg } from './legs/tcp.js';
import { XotLeg } from './legs/xot.js';
import { LISTENER_LABEL, XOT_LABEL } from './records.js';

interface Wanted {
  readonly address: ListenAddress;
  readonly purpose: string;
  readonly admit: (socket: Socket) => void;
}

interface Entrance {
  wanted: Wanted;
  readonly server: Server;
}

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIPv6(address) ? 'ipv6' : 'ipv4');

/** Port 0 may be asked for more than once, so a repeated address is numbered. */
function byAddress(all: readonly Wanted[]): Map<string, Wanted> {
  const keyed = new Map<string, Wanted>();
  for (const wanted of all) {
    let key = JSON.stringify(wanted.address);
    while (keyed.has(key)) key += '+';
    keyed.set(key, wanted);
  }
  return keyed;
}

export class Entrances {
  readonly #open = new Map<string, Entrance>();

  constructor(
    private readonly context: CallContext,
    /** Takes a leg whose first signal is yet to come. */
    private readonly onLeg: (leg: Leg) => void,
    private readonly onCall: (caller: Leg, request: CallSignal) => void,
  ) {}

  async apply({ xot, listeners }: Omit<X25Config, 'routes'>): Promise<void> {
    const all = listeners.map((config) => this.#forCalls(config));
    const keyed = byAddress(xot ? [this.#forXot(xot.listen, xot.allow), ...all] : all);
    for (const [key, entrance] of this.#open) {
      if (keyed.has(key)) continue;
      entrance.server.close();
      this.#open.delete(key);
    }
    for (const [key, wanted] of keyed) {
      const kept = this.#open.get(key);
      if (kept) kept.wanted = wanted;
      else this.#open.set(key, await this.#listen(wanted));
    }
  }

  async #listen(wanted: Wanted): Promise<Entrance> {
    const { log, warnings } = this.context.records;
    const server = createServer((socket) => entrance.wanted.admit(socket));
    const entrance = { wanted, server };
    const onTrouble = (trouble: string): void => warnings.write('warn', { address }, trouble);
    server.maxConnections = MAX_LISTENER_CONNECTIONS;
    server.on('drop', () =>
      onTrouble(`Closed a connection: the limit is ${MAX_LISTENER_CONNECTIONS} at once`),
    );
    const address: string = await listen(server, wanted.address, { onTrouble });
    log.info({ address }, `Listening for ${wanted.purpose}`);
    return entrance;
  }

  #forXot(address: ListenAddress, allow: readonly Subnet[]): Wanted {
    const allowed = new BlockList();
    for (const subnet of allow) allowed.addSubnet(subnet.address, subnet.prefix, familyOf(subnet.address));
    const admit = (socket: Socket): void => {
      const { records, sockets } = this.context;
      const [from, peer] = [socket.remoteAddress ?? '', peerOf(socket)];
      // A Unix socket is guarded by its file's permissions.
      if ('path' in address || allowed.check(from, familyOf(from)))
        return this.onLeg(new XotLeg(sockets.adopt(socket), peer, records.countsOf(XOT_LABEL)));
      records.warnings.write('warn', { peer }, 'Closed a connection whose address is not in x25.xot.allow');
      socket.destroy();
    };
    return { address, purpose: 'XOT', admit };
  }

  #forCalls({ listen: address, framing, call }: CallListenerConfig): Wanted {
    const fields = { ...NO_FIELDS, ...call, userData: Buffer.from(call.userData, 'hex') };
    const request = { type: 'call', fields, delivery: false, defaults: STANDARD_DEFAULTS } as const;
    const counts = this.context.records.countsOf(LISTENER_LABEL);
    const admit = (socket: Socket): void =>
      this.onCall(new TcpLeg(this.context.sockets.adopt(socket), framing, peerOf(socket), counts), request);
    return { address, purpose: `calls to ${call.called}`, admit };
  }
}
