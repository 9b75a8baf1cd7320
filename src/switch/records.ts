// What the switch tells the operator: the x25_* metrics, and one log record for each call.
import type { Logger } from 'pino';
import { Counter, Gauge, type Registry } from 'prom-client';
import { CLEAR_CAUSE_LABELS, clearCauseLabel } from '../x25/words.js';

/** `link` labels for what is on no link. A link's name cannot hold brackets. */
export const XOT_LABEL = '(xot)';
export const LISTENER_LABEL = '(tcp)';

const DIRECTIONS = ['incoming', 'outgoing'] as const;
export type Direction = (typeof DIRECTIONS)[number];

export class Records {
  readonly #active: Gauge<'link'>;
  readonly #calls: Counter<'link' | 'direction'>;
  readonly #clears: Counter<'link' | 'cause'>;
  #labels = new Set<string>();

  constructor(
    readonly log: Logger,
    registry: Registry,
  ) {
    const registers = [registry];
    this.#active = new Gauge({
      name: 'x25_circuits_active',
      help: 'Calls and PVCs in progress.',
      labelNames: ['link'],
      registers,
    });
    this.#calls = new Counter({
      name: 'x25_calls_total',
      help: 'Calls that came in to the gateway or went out of it, accepted or not.',
      labelNames: ['link', 'direction'],
      registers,
    });
    this.#clears = new Counter({
      name: 'x25_clears_total',
      help: 'Calls that ended or were refused, by clearing cause.',
      labelNames: ['link', 'cause'],
      registers,
    });
  }

  /** Gives new links their series, at zero, and takes away those of links that are gone. */
  setLinks(names: readonly string[]): void {
    const labels = new Set([...names, XOT_LABEL, LISTENER_LABEL]);
    for (const link of labels) {
      this.#active.inc({ link }, 0);
      for (const direction of DIRECTIONS) this.#calls.inc({ link, direction }, 0);
      for (const cause of CLEAR_CAUSE_LABELS) this.#clears.inc({ link, cause }, 0);
    }
    for (const link of this.#labels) {
      if (labels.has(link)) continue;
      this.#active.remove({ link });
      for (const direction of DIRECTIONS) this.#calls.remove({ link, direction });
      for (const cause of CLEAR_CAUSE_LABELS) this.#clears.remove({ link, cause });
    }
    this.#labels = labels;
  }

  countCall(link: string | undefined, direction: Direction): void {
    if (this.#has(link)) this.#calls.inc({ link, direction });
  }

  countClear(link: string | undefined, cause: number): void {
    if (this.#has(link)) this.#clears.inc({ link, cause: clearCauseLabel(cause) });
  }

  countCircuits(link: string | undefined, change: 1 | -1): void {
    if (this.#has(link)) this.#active.inc({ link }, change);
  }

  #has(link: string | undefined): link is string {
    return link !== undefined && this.#labels.has(link);
  }
}
