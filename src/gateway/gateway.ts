// The links of one configuration, and the way from one configuration to the next.
import { isDeepStrictEqual } from 'node:util';
import type { Logger } from 'pino';
import type { Config, LinkConfig } from '../config/model.js';
import { OperatorError, naming } from '../net/errors.js';
import { MessagesService } from '../services/messages/service.js';
import type { Service } from '../services/service.js';
import { Switch } from '../switch/switch.js';
import { GatewayLink } from './link.js';
import { Pool, defaultWorkerCount } from './pool.js';
import { checkNewPorts } from './preflight.js';
import { loadOf } from './spec.js';
import { SAMPLE_EVERY_MS } from './throughput.js';

/** Names of links. */
export type Changes = Record<'kept' | 'added' | 'restarted' | 'removed', string[]>;

/** Links opened between two rounds of the event loop, so that a large reload holds up no line. */
const STARTS_PER_ROUND = 16;

export class Gateway {
  /** In the order of the file. */
  links = new Map<string, GatewayLink>();
  readonly pool: Pool;
  readonly switch: Switch;
  #config: Config | undefined;
  #turn: Promise<unknown> = Promise.resolve();
  #applying = false;
  #closing = false;
  readonly #sampler = setInterval(
    () => this.links.forEach((link) => link.throughput.sample()),
    SAMPLE_EVERY_MS,
  );

  constructor(private readonly logger: Logger) {
    this.pool = new Pool(logger);
    this.switch = new Switch(logger);
  }

  get ready(): boolean {
    const isBound = ({ config, port, service }: GatewayLink): boolean =>
      (this.#applying || service !== undefined) && (!('listen' in config.line) || !!port?.line.isOpen);
    return (
      this.#config !== undefined &&
      !this.#closing &&
      this.pool.healthy &&
      [...this.links.values()].every(isBound)
    );
  }

  /** Starts or reloads. If it throws, the configuration before is still in force. */
  apply(config: Config): Promise<Changes> {
    return this.#inTurn(async () => {
      const [running, before] = [this.#config, this.links];
      if (running) await checkNewPorts(running, config);
      if (this.#closing) throw new OperatorError('The gateway is stopping');
      this.#applying = true;
      try {
        const changes = await this.#moveTo(config, before);
        this.#config = config;
        return changes;
      } catch (error) {
        if (running) await this.#moveTo(running, before);
        throw error;
      } finally {
        this.#applying = false;
      }
    });
  }

  async close(): Promise<void> {
    this.#closing = true;
    // There is no time to drain twice: for the reload that is under way, and then for the stop.
    if (this.#applying) this.links.forEach((link) => link.setTakenDown(true));
    await this.#inTurn(async () => {
      await this.switch.stop();
      await Promise.all([...this.links.values()].map((link) => link.stop()));
      await this.switch.close();
    });
    clearInterval(this.#sampler);
    await this.pool.close();
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => {});
    return result;
  }

  /** The links of `before` keep their slots meanwhile, so that going back revives them with their counters. */
  async #moveTo(config: Config, before: Map<string, GatewayLink>): Promise<Changes> {
    const wanted = new Map(config.links.map((link) => [link.name, link]));
    const changes = this.#compare(wanted);
    await this.pool.resize(config.workers ?? defaultWorkerCount(wanted.size));
    // Everything stops before anything starts, since a port may pass from one link to another.
    const stopping = [...changes.restarted, ...changes.removed];
    await Promise.all(stopping.map((name) => this.links.get(name)!.stop(wanted.get(name))));
    const taken = new Set([...before.values()].map(({ slot }) => slot));
    let slot = 0;
    const create = (link: LinkConfig): GatewayLink => {
      while (taken.has(slot)) slot++;
      return this.#create(link, slot++);
    };
    this.links = new Map(config.links.map((link) => [link.name, before.get(link.name) ?? create(link)]));
    await this.switch.apply(config);
    await this.#start([...this.links.values()].filter((link) => !link.service));
    return changes;
  }

  #compare(wanted: Map<string, LinkConfig>): Changes {
    const removed = [...this.links.keys()].filter((name) => !wanted.has(name));
    const changes: Changes = { kept: [], added: [], restarted: [], removed };
    for (const [name, config] of wanted) {
      const link = this.links.get(name);
      changes[!link ? 'added' : isDeepStrictEqual(link.config, config) ? 'kept' : 'restarted'].push(name);
    }
    return changes;
  }

  #create(config: LinkConfig, slot: number): GatewayLink {
    return new GatewayLink(config, slot, this.pool.counters.row(slot).fill(0), this.logger);
  }

  async #start(links: GatewayLink[]): Promise<void> {
    // Our pseudo-terminals come first, as another link may open one. Then the heaviest, which spreads them best.
    const rank = ({ config }: GatewayLink): number =>
      (config.line.type === 'pty' ? 1e12 : 0) + loadOf(config);
    for (const [index, link] of links.sort((one, other) => rank(other) - rank(one)).entries()) {
      if (index % STARTS_PER_ROUND === STARTS_PER_ROUND - 1) await new Promise(setImmediate);
      await link
        .start(this.pool.leastLoaded(), this.#createService(link))
        .catch(naming(`Link ${link.config.name}`));
    }
    const local = links.filter(({ config }) => !('connect' in config.line) && config.line.type !== 'serial');
    await Promise.all(local.map((link) => link.port!.line.tried));
  }

  #createService(link: GatewayLink): Service {
    const { name, service } = link.config;
    if (service.type === 'x25') return this.switch.serviceFor(name, service.pvcs, link);
    return service.type === 'messages' ? new MessagesService(service, link.config, link) : {};
  }
}
