// One link on the switch: its trunk, and the far ends of its PVCs.
import type { PvcConfig } from '../config/model.js';
import { Clearing } from '../x25/causes.js';
import type { Signal } from '../x25/signals.js';
import type { CallContext } from './call.js';
import type { Leg } from './legs/leg.js';
import { DiallingPvc } from './pvcs/dialling.js';
import { JoinedPvc } from './pvcs/joined.js';
import { ListeningPvc } from './pvcs/listening.js';
import type { Pvc } from './pvcs/pvc.js';
import { Trunk, type TrunkOutput } from './trunk.js';

export interface AttachmentOwner {
  readonly context: CallContext;
  readonly pvcOffers: Map<string, Leg>;
  /** Takes the first signal of a leg that is no PVC's. */
  answer(leg: Leg, first: Signal): void;
  detach(): void;
}

export class Attachment {
  readonly trunk: Trunk;
  readonly #pvcs: ReadonlyMap<number, Pvc>;

  constructor(
    private readonly link: string,
    pvcs: readonly PvcConfig[],
    output: TrunkOutput,
    private readonly owner: AttachmentOwner,
  ) {
    this.#pvcs = new Map(pvcs.map((config) => [config.channel, this.#pvcOf(config)]));
    this.trunk = new Trunk(link, output, (leg) => {
      leg.onSignal = (signal) => {
        if (signal.type !== 'offer') return owner.answer(leg, signal);
        leg.onSignal = () => {};
        if (!leg.ended) this.#pvcs.get(signal.channel)?.offer(leg);
      };
    });
  }

  async open(): Promise<void> {
    for (const pvc of this.#pvcs.values()) await pvc.open?.();
  }

  close(): void {
    this.trunk.loseLegs(Clearing.linkDown, 'the link was stopped');
    for (const pvc of this.#pvcs.values()) pvc.close();
    this.owner.detach();
  }

  #pvcOf(config: PvcConfig): Pvc {
    const { context, pvcOffers } = this.owner;
    const { link } = this;
    const { channel } = config;
    if (config.type === 'link')
      return new JoinedPvc(context, pvcOffers, `${link} ${channel}`, `${config.link} ${config.farChannel}`);
    const log = context.records.log.child({ link, channel });
    return config.type === 'listen'
      ? new ListeningPvc(context, config, log)
      : new DiallingPvc(context, config, log);
  }
}
