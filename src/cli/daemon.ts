// A gateway with its operator's side: HTTP, the control socket and reload.
import type { Server } from 'node:http';
import { isDeepStrictEqual } from 'node:util';
import type { Logger } from 'pino';
import type { ConfigResult } from '../config/load.js';
import type { Config } from '../config/model.js';
import { formatProblem } from '../config/problem.js';
import { claimDefaultSocket, defaultSockets } from '../control/location.js';
import type { ReloadReply } from '../control/protocol.js';
import { ControlServer } from '../control/server.js';
import { Gateway } from '../gateway/gateway.js';
import { createHttpServer } from '../http/server.js';
import { type LogSink, createLogger } from '../log/logger.js';
import { Metrics } from '../metrics/metrics.js';
import { watchDescriptors } from '../net/descriptors.js';
import { explain, naming } from '../net/errors.js';
import { listen } from '../net/listener.js';
import { VERSION } from '../version.js';

export class Daemon {
  readonly logger: Logger;
  readonly gateway: Gateway;
  /** Where they are bound. */
  readonly addresses = { http: '', control: '' };
  readonly #metrics: Metrics;
  readonly #http: Server;
  readonly #control: ControlServer;
  readonly #stopWatching: () => void;
  /** The start, or the latest reload. */
  #busy: Promise<unknown> = Promise.resolve();
  #nextReload: Promise<ReloadReply> | undefined;

  /** `load` gives the configuration afresh, for a reload. */
  constructor(
    private readonly config: Config,
    private readonly load: () => Promise<ConfigResult>,
    sink: LogSink,
  ) {
    this.logger = createLogger(config.log.level, sink);
    this.gateway = new Gateway(this.logger);
    this.#metrics = new Metrics(this.gateway, sink);
    this.#http = createHttpServer(this.gateway, this.#metrics);
    this.#control = new ControlServer(this.gateway, () => this.reload());
    this.#stopWatching = watchDescriptors(this.logger);
  }

  /** Whether it succeeds or not, `stop` must follow. */
  start(): Promise<void> {
    const started = this.#start();
    this.#busy = started.catch(() => {});
    return started;
  }

  /** One at a time, so that an older file never wins. Those that are asked for meanwhile become one. */
  reload(): Promise<ReloadReply> {
    this.#busy = this.#nextReload ??= this.#busy.then(() => {
      this.#nextReload = undefined;
      return this.#reload();
    });
    return this.#nextReload;
  }

  async stop(): Promise<void> {
    this.#stopWatching();
    await this.gateway.close();
    this.#control.close();
    this.#http.close().closeAllConnections();
  }

  async #start(): Promise<void> {
    const { config, addresses } = this;
    addresses.http = await listen(this.#http, config.http.listen).catch(naming('HTTP'));
    const path = config.control.socket ?? (await this.#defaultSocket());
    addresses.control = await listen(this.#control.server, { path }, { ownerOnly: true }).catch(
      naming('Control socket'),
    );
    await this.gateway.apply(config);
    const workers = this.gateway.pool.workers.length;
    this.logger.info({ version: VERSION, links: config.links.length, workers, ...addresses }, 'Ready');
  }

  async #reload(): Promise<ReloadReply> {
    const reply = await this.#tryReload().catch(
      (error: unknown) => ({ errors: [explain(error)], warnings: [] }) as ReloadReply,
    );
    const { changes, errors, warnings } = reply;
    this.#metrics.lastReloadSuccessful.set(Number(changes !== undefined));
    for (const warning of warnings) this.logger.warn(warning);
    if (changes) this.logger.info({ ...changes, kept: changes.kept.length }, 'Reloaded');
    else this.logger.error({ errors }, 'The reload was refused, and the old configuration stays');
    return reply;
  }

  async #tryReload(): Promise<ReloadReply> {
    const { config, problems } = await this.load();
    const [errors, warnings] = (['error', 'warning'] as const).map((wanted) =>
      problems.filter(({ severity }) => severity === wanted).map(formatProblem),
    ) as [string[], string[]];
    if (!config) return { errors, warnings };
    const changes = await this.gateway.apply(config);
    this.logger.level = config.log.level;
    for (const key of ['http', 'control'] as const) {
      if (!isDeepStrictEqual(config[key], this.config[key]))
        warnings.push(`A change of "${key}" needs a restart.`);
    }
    return { changes, errors, warnings };
  }

  async #defaultSocket(): Promise<string> {
    const path = await claimDefaultSocket();
    if (!defaultSockets().includes(path))
      this.logger.warn(
        `Another gateway has the default control socket; reach this one with --socket ${path}`,
      );
    return path;
  }
}
