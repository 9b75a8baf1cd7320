// A scrape. prom-client keeps and writes the metrics of the process and the workers. The tens of
// thousands of per-link series are written here, from the counter table and a few links at a time: prom-client
// would hold the thread that moves the bytes for a tenth of a second, and cannot load a histogram from counts.
import { readdir } from 'node:fs/promises';
import { Counter, Gauge, Registry, collectDefaultMetrics } from 'prom-client';
import type { Gateway } from '../gateway/gateway.js';
import type { Worker } from '../gateway/worker.js';
import { VERSION } from '../version.js';
import { CALL_FAMILIES } from './call-families.js';
import { type Family, LINK_FAMILIES } from './link-families.js';

const PIECE_CHARACTERS = 32 * 1024;

/**
 * prom-client's defaults that walk every handle or descriptor in one go, for milliseconds. The first three also
 * come as gauges named `_total`, which `promtool check metrics` refuses.
 */
const LEFT_OUT = [
  ...['handles', 'requests', 'resources'].flatMap((what) => [
    `nodejs_active_${what}`,
    `nodejs_active_${what}_total`,
  ]),
  'process_open_fds',
];
/** The sampling behind the event loop's delay wakes the process this often. */
const EVENT_LOOP_SAMPLE_MS = 100;

export class Metrics {
  readonly lastReloadSuccessful: Gauge;
  readonly #registry = new Registry();

  constructor(
    private readonly gateway: Gateway,
    logs: { readonly dropped: number },
  ) {
    const register = this.#registry;
    const registers = [register];
    collectDefaultMetrics({ register, eventLoopMonitoringPrecision: EVENT_LOOP_SAMPLE_MS });
    for (const name of LEFT_OUT) register.removeSingleMetric(name);
    new Gauge({
      name: 'process_open_fds',
      help: 'Number of open file descriptors.',
      registers,
      async collect(): Promise<void> {
        // Listing them takes one too. When even that is refused, the last count stands.
        const names = await readdir('/proc/self/fd').catch(() => undefined);
        if (names) this.set(names.length - 1);
      },
    });

    const labelNames = ['version', 'node'];
    new Gauge({ name: 'lapb_build_info', help: 'The versions that run.', labelNames, registers })
      .labels(VERSION, process.version)
      .set(1);
    const help = '0 if the last reload was refused.';
    this.lastReloadSuccessful = new Gauge({ name: 'lapb_config_last_reload_successful', help, registers });
    this.lastReloadSuccessful.set(1);
    new Counter({
      name: 'lapb_log_lines_dropped_total',
      help: 'Log lines that a slow reader missed.',
      registers,
      collect(): void {
        this.reset();
        this.inc(logs.dropped);
      },
    });
    this.#byWorker('lapb_worker_up', '1 while the worker runs.', ({ healthy }) => Number(healthy));
    this.#byWorker('lapb_worker_links', 'Links on the worker.', ({ tenants }) => tenants.size);
    this.#byWorker('lapb_worker_restarts_total', 'Times that it was replaced.', ({ restarts }) => restarts);
    this.#byWorker('lapb_worker_busy_seconds_total', 'Time spent working.', ({ busySeconds }) => busySeconds);
  }

  get contentType(): string {
    return this.#registry.contentType;
  }

  /** The text in pieces, with a round of the event loop between each two. */
  async *scrape(): AsyncGenerator<string> {
    for (const piece of this.#pieces()) {
      yield piece;
      await new Promise(setImmediate);
    }
    yield await this.#registry.metrics();
  }

  *#pieces(): Generator<string> {
    const links = [...this.gateway.links];
    // The row of a link that has retired since may be another link's.
    for (const family of LINK_FAMILIES) yield* render(family, links, (link) => link.retired);
    const counts = [...this.gateway.switch.counts];
    if (counts.length > 0) for (const family of CALL_FAMILIES) yield* render(family, counts);
  }

  #byWorker(name: string, help: string, read: (worker: Worker) => number): void {
    const { workers } = this.gateway.pool;
    const Type = name.endsWith('_total') ? Counter : Gauge;
    const metric: Counter | Gauge = new Type({
      name,
      help,
      labelNames: ['worker'],
      registers: [this.#registry],
      collect: (): void => {
        metric.reset();
        for (const worker of workers) metric.inc({ worker: worker.index }, read(worker));
      },
    });
  }
}

function* render<Subject>(
  { name, help, type, collect }: Family<Subject>,
  subjects: readonly [link: string, Subject][],
  isGone?: (subject: Subject) => boolean,
): Generator<string> {
  let text = `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n`;
  for (const [link, subject] of subjects) {
    if (isGone?.(subject)) continue;
    collect(subject, (value, labels = '', suffix = '') => {
      text += `${name}${suffix}{link="${link}"${labels}} ${value}\n`;
    });
    if (text.length < PIECE_CHARACTERS) continue;
    yield text;
    text = '';
  }
  yield `${text}\n`;
}
