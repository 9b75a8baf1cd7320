import type { Logger } from 'pino';

const WINDOW_MS = 10_000;
const LINES_PER_WINDOW = 30;

type Level = 'debug' | 'info' | 'warn' | 'error';

interface Held {
  readonly level: Level;
  readonly fields: object;
  readonly message: string;
  readonly suppressed: number;
}

/**
 * A log for what a peer or a client can cause at will. Past its share of lines it keeps only the latest
 * of each level, and writes that, with the number left out, when the window ends.
 */
export class LimitedLog {
  #windowEndsMs = -Infinity;
  #written = 0;
  readonly #held = new Map<Level, Held>();
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly logger: Logger) {}

  write(level: Level, fields: object, message: string): void {
    if (!this.logger.isLevelEnabled(level)) return;
    const nowMs = performance.now();
    if (nowMs >= this.#windowEndsMs) {
      this.flush();
      this.#windowEndsMs = nowMs + WINDOW_MS;
      this.#written = 0;
    }
    if (++this.#written <= LINES_PER_WINDOW) return this.logger[level](fields, message);
    const suppressed = (this.#held.get(level)?.suppressed ?? -1) + 1;
    // Deleting first keeps the lines in the order of their events.
    this.#held.delete(level);
    this.#held.set(level, { level, fields, message, suppressed });
    this.#timer ??= setTimeout(() => this.flush(), this.#windowEndsMs - nowMs).unref();
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    for (const { level, fields, message, suppressed } of this.#held.values()) {
      this.logger[level]({ ...fields, suppressed }, message);
    }
    this.#held.clear();
  }
}
