// One end of a call, as the switch sees it: something that takes signals and emits them.
// A signal is delivered after the code that emitted it has returned, so no leg is ever re-entered.
import type { Reason } from '../../x25/causes.js';
import { type Signal, clearSignal } from '../../x25/signals.js';
import type { CallCounts } from '../records.js';

export abstract class Leg {
  /** Set by whoever is in charge of the leg at the moment. */
  onSignal: (signal: Signal) => void = () => {};
  /** A clear has passed, one way or the other. */
  ended = false;
  /** What went wrong, where cause and diagnostic do not say it all. */
  trouble: string | undefined;
  /** Bytes from the far leg that could not be delivered. */
  discardedBytes = 0;

  constructor(
    /** For the log. */
    public name: string,
    /** Where it is counted. Absent: nowhere. */
    readonly counts?: CallCounts,
  ) {}

  signal(signal: Signal): void {
    if (this.ended) return;
    this.ended = signal.type === 'clear';
    this.take(signal);
  }

  protected abstract take(signal: Signal): void;

  protected emit(signal: Signal): void {
    if (this.ended) return;
    this.ended = signal.type === 'clear' || signal.type === 'refusal';
    queueMicrotask(() => this.onSignal(signal));
  }

  protected clear(reason: Reason, trouble?: string): void {
    if (!this.ended) this.trouble = trouble;
    this.emit(clearSignal(reason));
  }
}
