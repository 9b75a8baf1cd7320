// What the switch tells the operator: the counts behind the x25_* metrics, and the log.
import type { Logger } from 'pino';
import type { Config } from '../config/model.js';
import { LimitedLog } from '../log/limited.js';
import { CLEAR_CAUSE_LABELS, clearCauseLabel } from '../x25/words.js';

/** `link` labels for what is on no link. A link's name cannot hold brackets. */
export const XOT_LABEL = '(xot)';
export const LISTENER_LABEL = '(tcp)';

export class CallCounts {
  active = 0;
  incoming = 0;
  outgoing = 0;
  /** In the order of `CLEAR_CAUSE_LABELS`. */
  readonly clears = new Float64Array(CLEAR_CAUSE_LABELS.length);

  countClear(cause: number): void {
    this.clears[CLEAR_CAUSE_LABELS.indexOf(clearCauseLabel(cause))]!++;
  }
}

export class Records {
  /** By `link` label. */
  readonly counts = new Map<string, CallCounts>();
  /** For what is not a call, and so can come at any rate. */
  readonly warnings: LimitedLog;

  constructor(readonly log: Logger) {
    this.warnings = new LimitedLog(log);
  }

  countsOf(label: string): CallCounts {
    let counts = this.counts.get(label);
    if (!counts) this.counts.set(label, (counts = new CallCounts()));
    return counts;
  }

  /** Whatever can carry a call gets its counts, at zero, and a link that is gone loses them. */
  follow({ links, x25 }: Config): void {
    const labels = new Set(links.filter(({ service }) => service.type === 'x25').map(({ name }) => name));
    for (const label of this.counts.keys()) {
      if (!labels.has(label) && label !== XOT_LABEL && label !== LISTENER_LABEL) this.counts.delete(label);
    }
    if (x25.xot || x25.routes.some(({ to }) => to.some(({ type }) => type === 'xot'))) labels.add(XOT_LABEL);
    if (x25.listeners.length > 0) labels.add(LISTENER_LABEL);
    for (const label of labels) this.countsOf(label);
  }
}
