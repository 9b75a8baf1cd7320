// The `messages` service: one client at a time, and the delivery promise.
import { type Socket, createServer } from 'node:net';
import type { LinkConfig, MessagesServiceConfig } from '../../config/model.js';
import { listen } from '../../net/listener.js';
import { atMost } from '../../net/wait.js';
import { RECORD_COST, Refunds, creditFor, messageCreditFor } from '../../shared-memory/credit.js';
import { Kind } from '../../shared-memory/records.js';
import type { Service, ServicePort } from '../service.js';
import { Client } from './client.js';
import { EventDialogue } from './events.js';
import { Uplink } from './uplink.js';

/** Of clients that have left with messages still to be sent, and of those whose sockets are still closing. */
const MAX_FORMER_CLIENTS = 16;
const CLOSE_MS = 700;

interface Session {
  readonly client: Client;
  readonly dialogue: EventDialogue | undefined;
}

export class MessagesService implements Service {
  address: string | undefined;
  readonly #server = createServer({
    allowHalfOpen: true,
    noDelay: true,
    keepAlive: true,
    keepAliveInitialDelay: 10_000,
  });
  readonly #uplink: Uplink;
  readonly #refunds: Refunds;
  /** Clients with input still to be read, oldest first. Only the last can be the present one. */
  readonly #sessions: Session[] = [];
  readonly #open = new Set<Client>();
  #present: Client | undefined;
  /** Acknowledged while a client was leaving, and kept for the next. */
  #undelivered: Uint8Array[] = [];

  constructor(
    private readonly config: MessagesServiceConfig,
    private readonly link: LinkConfig,
    private readonly port: ServicePort,
  ) {
    this.#uplink = new Uplink(port, messageCreditFor(link));
    this.#refunds = new Refunds(creditFor(link), (amount) => port.send(Kind.messageCredit, amount));
    this.#server.on('connection', (socket) => {
      socket.on('error', () => {});
      // A client that reconnects at once can be seen here before the end of its last connection is.
      if (this.#present) setImmediate(() => setImmediate(() => this.#accept(socket)));
      else this.#accept(socket);
    });
  }

  get hasClient(): boolean {
    return this.#present !== undefined;
  }

  async open(): Promise<void> {
    const onTrouble = (trouble: string): void => this.port.log.write('error', {}, trouble);
    this.address = await listen(this.#server, this.config.listen, { onTrouble });
  }

  workerReplaced(): void {
    this.#refunds.reset();
    this.port.send(Kind.client, Number(this.hasClient));
  }

  linkUp(connection: number): void {
    this.#uplink.up(connection);
    for (const { dialogue } of this.#sessions) dialogue?.linkUp();
    this.#feed();
  }

  linkDown(): void {
    const acknowledged = this.#uplink.down();
    for (const data of this.#undelivered) this.#refunds.add(data.length + RECORD_COST);
    this.port.discard(this.#undelivered.splice(0).length);
    for (const { client, dialogue } of this.#sessions) {
      if (dialogue) dialogue.linkDown(acknowledged);
      else client.dismiss();
    }
    this.#feed();
  }

  take(kind: number, value: number, payload: Uint8Array): void {
    if (kind === Kind.messageCredit) {
      this.#uplink.refund(value);
      this.#feed();
    } else if (this.#present) this.#present.send(payload);
    else this.#undelivered.push(new Uint8Array(payload));
  }

  async close(): Promise<void> {
    this.#server.close();
    for (const { client } of this.#sessions) client.dismiss();
    this.#feed();
    const closed = Promise.all([...this.#open].map((client) => client.closed));
    await atMost(CLOSE_MS, closed);
    for (const client of this.#open) client.destroy();
    await closed;
  }

  #accept(socket: Socket): void {
    if (socket.destroyed || !this.#server.listening) return void socket.destroy();
    if (this.#present || this.#sessions.length > MAX_FORMER_CLIENTS) {
      const reason = this.#present ? 'the link has one already' : 'earlier ones have left too much to send';
      this.port.log.write('warn', { from: socket.remoteAddress, reason }, 'Refused a client');
      return void socket.destroy();
    }
    const { port, config } = this;
    const client: Client = new Client(socket, {
      port,
      framing: config.framing,
      maxMessage: this.link.maxPayload,
      typed: config.events,
      onMessage: (message) => (dialogue ? dialogue.take(message) : this.#uplink.send(message)),
      onActivity: () => this.#feed(),
      onSettled: (cost) => this.#refunds.add(cost),
    });
    const dialogue = config.events ? new EventDialogue(client, this.#uplink, port) : undefined;
    if (this.#open.size > MAX_FORMER_CLIENTS) [...this.#open][0]!.destroy();
    this.#open.add(client);
    void client.closed.then(() => this.#open.delete(client));
    this.#sessions.push({ client, dialogue });
    this.#setPresent(client);
    for (const data of this.#undelivered.splice(0)) client.send(data);
  }

  readonly #wantsInput = (): boolean => this.#uplink.hasRoom || (this.config.events && !this.#uplink.isUp);

  #feed(): void {
    const sessions = this.#sessions;
    for (let first = sessions[0]; first; first = sessions[0]) {
      first.client.read(this.#wantsInput);
      if (!first.client.finished) break;
      sessions.shift()!.dialogue?.finish();
    }
    if (this.#present?.left) this.#setPresent(undefined);
    if (sessions.length > 1) this.#present?.read(() => false);
  }

  #setPresent(client: Client | undefined): void {
    this.#present = client;
    this.port.send(Kind.client, Number(this.hasClient));
    this.port.log.write('debug', {}, client ? 'Client connected' : 'Client left');
  }
}
