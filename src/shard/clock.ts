/** A thread that runs this much later than it meant to was not just waiting for a core. */
const PAUSE_MS = 400;

/**
 * A worker's time. It stands still across a pause of the process (SIGSTOP, a suspended machine), so the
 * answers that arrived meanwhile are read before any T1 runs out.
 */
export class Clock {
  nowMs = 0;
  #lastRealMs: number;

  constructor(private readonly realMs: () => number) {
    this.#lastRealMs = realMs();
  }

  /** `expectedMs` is the longest that the thread meant to be away since the last tick. */
  tick(expectedMs: number): void {
    const realMs = this.realMs();
    const elapsedMs = realMs - this.#lastRealMs;
    this.#lastRealMs = realMs;
    if (elapsedMs <= expectedMs + PAUSE_MS) this.nowMs += elapsedMs;
  }
}
