// The switch: every call's legs meet here, on the main thread, whichever workers their links run on.
// It knows routes and sockets; sequence numbers and windows stay inside each leg.
import type { Logger } from 'pino';
import type { Registry } from 'prom-client';
import type { Config, PvcConfig, RouteConfig, RouteTarget } from '../config/model.js';
import { Clearing } from '../x25/causes.js';
import { findRoute } from '../x25/routes.js';
import type { CallSignal, Signal } from '../x25/signals.js';
import { Attachment } from './attachment.js';
import { Call, type CallContext } from './call.js';
import { Entrances } from './entrances.js';
import { DeadEnd } from './legs/dead-end.js';
import { EchoLeg } from './legs/echo.js';
import type { Leg } from './legs/leg.js';
import { Sockets, nameOf } from './legs/sockets.js';
import { TcpLeg } from './legs/tcp.js';
import { XotLeg } from './legs/xot.js';
import { Records } from './records.js';
import type { Trunk, TrunkOutput } from './trunk.js';

export class Switch {
  readonly #context: CallContext;
  readonly #entrances: Entrances;
  readonly #trunks = new Map<string, Trunk>();
  readonly #pvcOffers = new Map<string, Leg>();
  #routes: readonly RouteConfig[] = [];
  #stopping = false;

  constructor(log: Logger, registry: Registry) {
    this.#context = { records: new Records(log, registry), sockets: new Sockets(), calls: new Set() };
    this.#entrances = new Entrances(
      this.#context,
      (leg) => (leg.onSignal = (first) => this.#answer(leg, first)),
      (caller, request) => this.#route(caller, request),
    );
  }

  /** For new calls; those in progress go on as they are. */
  async apply({ links, x25 }: Config): Promise<void> {
    const names = links.filter(({ service }) => service.type === 'x25').map(({ name }) => name);
    this.#context.records.setLinks(names);
    this.#routes = x25.routes;
    await this.#entrances.apply(x25);
  }

  attach(link: string, pvcs: readonly PvcConfig[], output: TrunkOutput): Attachment {
    const attachment: Attachment = new Attachment(link, pvcs, output, {
      context: this.#context,
      pvcOffers: this.#pvcOffers,
      answer: (leg, first) => this.#answer(leg, first, link),
      detach: () => this.#trunks.get(link) === attachment.trunk && this.#trunks.delete(link),
    });
    this.#trunks.set(link, attachment.trunk);
    return attachment;
  }

  /** Clears every call, and takes no more. */
  async stop(): Promise<void> {
    this.#stopping = true;
    for (const call of this.#context.calls) call.clear(Clearing.shuttingDown, 'the gateway is stopping');
    await this.#entrances.apply({ listeners: [] });
  }

  close(): void {
    this.#context.sockets.destroyAll();
  }

  #answer(leg: Leg, first: Signal, link?: string): void {
    if (first.type === 'call') return this.#route(leg, first, link);
    if (first.type === 'refusal') return Call.refuse(this.#context, leg, first);
    this.#context.records.log.warn(
      { from: leg.name, trouble: leg.trouble },
      'A connection ended without a call',
    );
  }

  #route(caller: Leg, request: CallSignal, link?: string): void {
    const route = findRoute(this.#routes, request.fields, link);
    const targets = (route?.to ?? []).map((target) => (): Leg => this.#legTo(target));
    Call.place(this.#context, caller, request, targets);
  }

  #legTo(target: RouteTarget): Leg {
    if (this.#stopping) return new DeadEnd(target.type, Clearing.shuttingDown, 'the gateway is stopping');
    const { sockets } = this.#context;
    switch (target.type) {
      case 'echo':
        return new EchoLeg();
      case 'xot':
        return new XotLeg(sockets.dial(target.connect), nameOf(target.connect));
      case 'tcp':
        return new TcpLeg(sockets.dial(target.connect), target.framing, nameOf(target.connect));
      case 'link':
        return (
          this.#trunks.get(target.link)?.openLeg() ??
          new DeadEnd(`link ${target.link}`, Clearing.linkDown, 'the link is being restarted')
        );
    }
  }
}
