// One link's view of time: a reading that never goes back, and at most one timer.
import type { LapbClock } from './clock.js';

/** Given more than this, `setTimeout` fires at once. A longer wait rings early and is set again. */
const LONGEST_DELAY_MS = 2 ** 31 - 1;

export class Alarm {
  #nowMs = -Infinity;
  #deadlineMs = Infinity;
  #handle: unknown;

  constructor(
    private readonly clock: LapbClock,
    private readonly ring: () => void,
  ) {}

  now(): number {
    return (this.#nowMs = Math.max(this.#nowMs, this.clock.now()));
  }

  /** Infinity leaves no timer. */
  set(deadlineMs: number): void {
    if (deadlineMs === this.#deadlineMs) return;
    if (this.#deadlineMs !== Infinity) this.clock.clearTimeout(this.#handle);
    this.#deadlineMs = deadlineMs;
    if (deadlineMs === Infinity) return;

    const nowMs = this.now();
    const ringAtMs = Math.min(deadlineMs, nowMs + LONGEST_DELAY_MS);
    const fire = (): void => {
      // The timer is believed over the reading, which may lag it by a rounding or stand still in a test.
      this.#nowMs = Math.max(this.#nowMs, ringAtMs);
      this.#deadlineMs = Infinity;
      this.ring();
    };
    this.#handle = this.clock.setTimeout(fire, Math.max(0, ringAtMs - nowMs));
  }
}
