// The main thread's part of an `x25` link: its trunk, and the far ends of its PVCs.
import type { PvcConfig } from '../config/model.js';
import type { Service, ServicePort } from '../services/service.js';
import type { Signal } from '../x25/signals.js';
import type { CallContext } from './call.js';
import type { Leg } from './legs/leg.js';
import { DiallingPvc } from './pvcs/dialling.js';
import { JoinedPvc } from './pvcs/joined.js';
import { ListeningPvc } from './pvcs/listening.js';
import type { Pvc } from './pvcs/pvc.js';
import { Trunk } from './trunk.js';

export interface LinkServiceOwner {
  readonly context: CallContext;
  readonly trunks: Map<string, Trunk>;
  readonly pvcOffers: Map<string, Leg>;
  /** Takes the first signal of a leg that is no PVC's. */
  answer(leg: Leg, first: Signal): void;
}

export class LinkService implements Service {
  readonly #trunk: Trunk;
  readonly #pvcs: ReadonlyMap<number, Pvc>;

  constructor(
    private readonly link: string,
    pvcs: readonly PvcConfig[],
    private readonly port: ServicePort,
    private readonly owner: LinkServiceOwner,
  ) {
    this.#pvcs = new Map(pvcs.map((config) => [config.channel, this.#pvcOf(config)]));
    this.#trunk = new Trunk(link, owner.context.records.countsOf(link), port, (leg) => {
      leg.onSignal = (first) => this.#answer(leg, first);
    });
  }

  async open(): Promise<void> {
    this.owner.trunks.set(this.link, this.#trunk);
    for (const pvc of this.#pvcs.values()) await pvc.open?.();
  }

  take(kind: number, value: number, payload: Uint8Array): void {
    this.#trunk.take(kind, value, payload);
  }

  workerReplaced(): void {
    this.#trunk.startOver("the link's worker died");
  }

  async close(): Promise<void> {
    this.owner.trunks.delete(this.link);
    this.#trunk.startOver('the link was stopped');
    for (const pvc of this.#pvcs.values()) pvc.close();
  }

  #answer(leg: Leg, first: Signal): void {
    if (first.type !== 'offer') return this.owner.answer(leg, first);
    leg.name += ` PVC ${first.channel}`;
    leg.onSignal = () => {};
    if (!leg.ended && !this.owner.context.stopping) this.#pvcs.get(first.channel)?.offer(leg);
  }

  #pvcOf(config: PvcConfig): Pvc {
    const { context, pvcOffers } = this.owner;
    switch (config.type) {
      case 'listen':
        return new ListeningPvc(context, config, this.port.log);
      case 'tcp':
        return new DiallingPvc(context, config, this.port.log);
      case 'link': {
        const [near, far] = [`${this.link} ${config.channel}`, `${config.link} ${config.farChannel}`];
        return new JoinedPvc(context, pvcOffers, near, far);
      }
    }
  }
}
