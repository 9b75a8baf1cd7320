import { type Socket, createServer } from 'node:net';
import { nearest } from '../config/suggest.js';
import type { Gateway } from '../gateway/gateway.js';
import type { GatewayLink } from '../gateway/link.js';
import { reportOf } from '../gateway/report.js';
import { OperatorError, explain } from '../net/errors.js';
import type { X25Details } from '../shard/services/x25.js';
import {
  type LinkAction,
  type ReloadReply,
  type Request,
  RequestReader,
  type StatusReply,
  type TraceGap,
  type TraceRecord,
  type TraceStart,
} from './protocol.js';

const MAX_CONNECTIONS = 64;
const REQUEST_TIMEOUT_MS = 5000;
/** A tracer with more than this unread loses records. */
const MAX_TRACE_BACKLOG_BYTES = 1024 * 1024;

const line = (reply: object): string => `${JSON.stringify(reply)}\n`;

export class ControlServer {
  readonly server = createServer({ allowHalfOpen: true }, (socket) => this.#accept(socket));
  readonly #sockets = new Set<Socket>();

  constructor(
    private readonly gateway: Gateway,
    private readonly reload: () => Promise<ReloadReply>,
  ) {
    this.server.maxConnections = MAX_CONNECTIONS;
  }

  close(): void {
    this.server.close();
    for (const socket of this.#sockets) socket.destroySoon();
  }

  #accept(socket: Socket): void {
    const reader = new RequestReader();
    const timer = setTimeout(() => socket.destroy(), REQUEST_TIMEOUT_MS);
    this.#sockets.add(socket);
    socket.on('error', () => {});
    socket.on('close', () => {
      clearTimeout(timer);
      this.#sockets.delete(socket);
    });
    socket.on('data', async (bytes) => {
      const request = reader.take(bytes);
      if (!request) return;
      clearTimeout(timer);
      socket.removeAllListeners('data');
      const reply = 'error' in request ? request : await this.#serve(request, socket).catch(asReply);
      if (reply) socket.end(line(reply), () => socket.destroy());
    });
  }

  async #serve(request: Request, socket: Socket): Promise<object | undefined> {
    switch (request.command) {
      case 'status':
        return this.#status(request.link);
      case 'reload':
        return this.reload();
      case 'link':
        return this.#command(this.#find(request.link), request.action);
      case 'trace':
        return void trace(this.#find(request.link), socket);
    }
  }

  async #status(name: string | undefined): Promise<StatusReply> {
    if (name === undefined) return { links: [...this.gateway.links.values()].map(reportOf) };
    const link = this.#find(name);
    const { service: x25, ...details } = (link.worker && (await link.taps.inspect())) ?? {};
    return { links: [{ ...details, ...reportOf(link), x25: x25 as X25Details | undefined }] };
  }

  #command(link: GatewayLink, action: LinkAction): object {
    if (action === 'reset' && !link.enabled) {
      throw new OperatorError(`${link.config.name} is down on purpose, so there is nothing to reset.`);
    }
    link.command(action);
    return {};
  }

  #find(name: string): GatewayLink {
    const { links } = this.gateway;
    const link = links.get(name);
    if (link) return link;
    const guess = nearest(name, links.keys());
    const hint = guess ? `Did you mean "${guess}"?` : '"lapb-gateway status" lists them.';
    throw new OperatorError(`There is no link ${JSON.stringify(name)}. ${hint}`);
  }
}

function asReply(error: unknown): object {
  return { error: explain(error) };
}

function trace(link: GatewayLink, socket: Socket): void {
  const start: TraceStart = {
    multilink: link.config.addresses === 'multilink',
    service: link.config.service.type,
  };
  socket.write(line(start));
  let dropped = 0;
  socket.on('drain', () => {
    if (dropped > 0) socket.write(line({ dropped } satisfies TraceGap));
    dropped = 0;
  });
  const stop = link.taps.trace({
    end: () => socket.destroySoon(),
    frame: (flags, bytes) => {
      if (dropped > 0 || socket.writableLength > MAX_TRACE_BACKLOG_BYTES) {
        dropped++;
        return false;
      }
      const atMs = performance.timeOrigin + performance.now();
      const record: TraceRecord = { atMs, flags, hex: Buffer.from(bytes).toString('hex') };
      // One write for all the frames of a batch.
      if (!socket.writableCorked) {
        socket.cork();
        link.afterBatch(() => socket.uncork());
      }
      socket.write(line(record));
      return true;
    },
  });
  socket.on('close', stop);
  if (socket.readableEnded) socket.destroy();
  else socket.on('end', () => socket.destroy());
}
