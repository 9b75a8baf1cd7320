// The switch: every call's legs meet here, on the main thread, whichever workers their links run on.
// It knows routes and sockets; sequence numbers and windows stay inside each leg.
import type { Logger } from 'pino';
import { formatAddress } from '../config/address.js';
import type { Config, PvcConfig, RouteConfig, RouteTarget } from '../config/model.js';
import type { Service, ServicePort } from '../services/service.js';
import { Clearing } from '../x25/causes.js';
import { findRoute } from '../x25/routes.js';
import type { CallSignal, Signal } from '../x25/signals.js';
import { Call, type CallContext } from './call.js';
import { Entrances } from './entrances.js';
import { DeadEnd } from './legs/dead-end.js';
import { EchoLeg } from './legs/echo.js';
import type { Leg } from './legs/leg.js';
import { Sockets } from './legs/sockets.js';
import { TcpLeg } from './legs/tcp.js';
import { XotLeg } from './legs/xot.js';
import { LinkService } from './link-service.js';
import { type CallCounts, Records, XOT_LABEL } from './records.js';
import type { Trunk } from './trunk.js';

export class Switch {
  readonly #context: CallContext;
  readonly #entrances: Entrances;
  readonly #trunks = new Map<string, Trunk>();
  readonly #pvcOffers = new Map<string, Leg>();
  #routes: readonly RouteConfig[] = [];

  constructor(log: Logger) {
    this.#context = { records: new Records(log), sockets: new Sockets(), calls: new Set(), stopping: false };
    this.#entrances = new Entrances(
      this.#context,
      (leg) => (leg.onSignal = (first) => this.#answer(leg, first)),
      (caller, request) => this.#route(caller, request),
    );
  }

  /** By the `link` label of their metrics. */
  get counts(): ReadonlyMap<string, CallCounts> {
    return this.#context.records.counts;
  }

  /** For new calls; those in progress go on as they are. */
  async apply(config: Config): Promise<void> {
    this.#context.records.follow(config);
    this.#routes = config.x25.routes;
    await this.#entrances.apply(config.x25);
  }

  serviceFor(link: string, pvcs: readonly PvcConfig[], port: ServicePort): Service {
    return new LinkService(link, pvcs, port, {
      context: this.#context,
      trunks: this.#trunks,
      pvcOffers: this.#pvcOffers,
      answer: (leg, first) => this.#answer(leg, first, link),
    });
  }

  /** Clears every call, and takes no more. */
  async stop(): Promise<void> {
    this.#context.stopping = true;
    for (const call of this.#context.calls) call.clear(Clearing.shuttingDown, 'the gateway is stopping');
    await this.#entrances.apply({ listeners: [] });
  }

  /** After `stop`, once the links have had their time to pass the clears on. */
  async close(): Promise<void> {
    await this.#context.sockets.close();
    this.#context.records.warnings.flush();
  }

  #answer(leg: Leg, first: Signal, link?: string): void {
    if (first.type === 'call') return this.#route(leg, first, link);
    if (first.type === 'refusal') return Call.refuse(this.#context, leg, first);
    const fields = { from: leg.name, trouble: leg.trouble };
    this.#context.records.warnings.write('warn', fields, 'A connection ended without a call');
  }

  #route(caller: Leg, request: CallSignal, link?: string): void {
    const route = findRoute(this.#routes, request.fields, link);
    const targets = (route?.to ?? []).map((target) => (): Leg => this.#legTo(target));
    Call.place(this.#context, caller, request, targets);
  }

  #legTo(target: RouteTarget): Leg {
    if (this.#context.stopping)
      return new DeadEnd(target.type, Clearing.shuttingDown, 'the gateway is stopping');
    const { sockets, records } = this.#context;
    switch (target.type) {
      case 'echo':
        return new EchoLeg();
      case 'xot':
        return new XotLeg(
          sockets.dial(target.connect),
          formatAddress(target.connect),
          records.countsOf(XOT_LABEL),
        );
      case 'tcp':
        return new TcpLeg(sockets.dial(target.connect), target.framing, formatAddress(target.connect));
      case 'link':
        return (
          this.#trunks.get(target.link)?.openLeg() ??
          new DeadEnd(
            `link ${target.link}`,
            Clearing.linkDown,
            'the link is starting',
            records.counts.get(target.link),
          )
        );
    }
  }
}
