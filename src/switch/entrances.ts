// Where calls come in from the network: the XOT listener, and the listeners that place a call for each
// connection. A reload keeps every address that stays, and closing one leaves its calls alone.
import { BlockList, type Socket, isIPv6 } from 'node:net';
import type { CallListenerConfig, ListenAddress, Subnet, X25Config } from '../config/model.js';
import { NO_FIELDS } from '../x25/call-fields.js';
import { MAX_LISTENER_CONNECTIONS } from '../x25/limits.js';
import { type CallSignal, STANDARD_DEFAULTS } from '../x25/signals.js';
import type { CallContext } from './call.js';
import type { Leg } from './legs/leg.js';
import { peerOf } from './legs/sockets.js';
import { TcpLeg } from './legs/tcp.js';
import { XotLeg } from './legs/xot.js';
import { type Listener, listen } from './listen.js';

interface Wanted {
  readonly address: ListenAddress;
  readonly purpose: string;
  readonly admit: (socket: Socket) => void;
}

interface Entrance {
  wanted: Wanted;
  connections: number;
  listener?: Listener;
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

  /** Opens all that it can, and then throws the first failure. */
  async apply({ xot, listeners }: Omit<X25Config, 'routes'>): Promise<void> {
    const all = listeners.map((config) => this.#forCalls(config));
    const keyed = byAddress(xot ? [this.#forXot(xot.listen, xot.allow), ...all] : all);
    for (const [key, entrance] of this.#open) {
      if (keyed.has(key)) continue;
      entrance.listener?.close();
      this.#open.delete(key);
    }
    const failures: unknown[] = [];
    for (const [key, wanted] of keyed)
      await this.#keepOpen(key, wanted).catch((error) => failures.push(error));
    if (failures.length > 0) throw failures[0];
  }

  async #keepOpen(key: string, wanted: Wanted): Promise<void> {
    const entrance = this.#open.get(key) ?? { wanted, connections: 0 };
    entrance.wanted = wanted;
    entrance.listener ??= await listen(wanted.address, wanted.purpose, this.context.records.log, (socket) => {
      if (entrance.connections >= MAX_LISTENER_CONNECTIONS)
        return this.#refuse(
          socket,
          `its listener has ${MAX_LISTENER_CONNECTIONS} already, which is the limit`,
        );
      entrance.connections++;
      entrance.wanted.admit(socket.once('close', () => entrance.connections--));
    });
    this.#open.set(key, entrance);
  }

  #forXot(address: ListenAddress, allow: readonly Subnet[]): Wanted {
    const allowed = new BlockList();
    for (const subnet of allow) allowed.addSubnet(subnet.address, subnet.prefix, familyOf(subnet.address));
    const admit = (socket: Socket): void => {
      const from = socket.remoteAddress ?? '';
      // A Unix socket is guarded by its file's permissions.
      if ('path' in address || allowed.check(from, familyOf(from)))
        this.onLeg(new XotLeg(this.context.sockets.adopt(socket), peerOf(socket)));
      else this.#refuse(socket, 'its address is not in x25.xot.allow');
    };
    return { address, purpose: 'XOT', admit };
  }

  #forCalls({ listen: address, framing, call }: CallListenerConfig): Wanted {
    const fields = { ...NO_FIELDS, ...call, userData: Buffer.from(call.userData, 'hex') };
    const request = { type: 'call', fields, delivery: false, defaults: STANDARD_DEFAULTS } as const;
    const admit = (socket: Socket): void =>
      this.onCall(new TcpLeg(this.context.sockets.adopt(socket), framing, peerOf(socket)), request);
    return { address, purpose: `calls to ${call.called}`, admit };
  }

  #refuse(socket: Socket, why: string): void {
    this.context.records.log.warn({ peer: peerOf(socket) }, `Closed a connection: ${why}`);
    socket.destroy();
  }
}
