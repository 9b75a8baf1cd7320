import type { LinkSettings } from '../settings.js';

/** Leaves room for scheduling on a line whose round trip never varies. */
const PACED_MARGIN_MS = 10;
/** Without a speed the round trip may be all scheduling, and a busy host would set every link polling. */
const UNPACED_MARGIN_MS = 100;

/** A smoothed round trip and its deviation, estimated as TCP does. */
export class RoundTrip {
  smoothedMs: number | undefined;
  #deviationMs = 0;

  sample(measuredMs: number): void {
    const sampleMs = Math.max(0, measuredMs);
    if (this.smoothedMs === undefined) {
      this.smoothedMs = sampleMs;
      this.#deviationMs = sampleMs / 2;
      return;
    }
    this.#deviationMs += (Math.abs(sampleMs - this.smoothedMs) - this.#deviationMs) / 4;
    this.smoothedMs += (sampleMs - this.smoothedMs) / 8;
  }

  /** How long after a frame has left its answer is overdue. */
  overdueAfterMs({ t1Ms, byteMs }: LinkSettings): number {
    if (this.smoothedMs === undefined) return t1Ms / 8;
    return (
      this.smoothedMs + Math.max(4 * this.#deviationMs, byteMs > 0 ? PACED_MARGIN_MS : UNPACED_MARGIN_MS)
    );
  }
}
