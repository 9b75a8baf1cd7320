/* oxlint-disable no-restricted-globals -- the default clock is the one place here that meets real time. */

export interface LapbClock<Handle = unknown> {
  /** Milliseconds since any fixed moment. */
  now(): number;
  setTimeout(callback: () => void, delayMs: number): Handle;
  clearTimeout(handle: Handle): void;
}

/** Looks the globals up at each use, so fake timers may be installed and removed at any time. */
export const systemClock: LapbClock<() => void> = {
  now: () => Math.floor(performance.now()),
  setTimeout(callback, delayMs) {
    const clear = clearTimeout;
    const timer = setTimeout(callback, delayMs);
    return () => clear(timer);
  },
  clearTimeout: (cancel) => cancel(),
};
