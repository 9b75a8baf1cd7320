import type { Writable } from 'node:stream';
import { type Logger, pino } from 'pino';

/** What may wait for a reader that has stalled. Lines past it are dropped, and counted. */
const MAX_BUFFERED_BYTES = 4 * 1024 * 1024;

/** A link's change of state is all in its message, which is enough for a person. */
function withoutRepeats(record: Record<string, unknown>): object {
  const { state: _state, from: _from, reason: _reason, ...rest } = record;
  return 'state' in record ? rest : record;
}

/** Where log lines go. It never makes the gateway wait. */
export class LogSink {
  dropped = 0;
  #unreported = 0;

  constructor(
    private readonly output: Writable,
    private readonly format: (line: string) => string = (line) => line,
  ) {
    // A reader that has gone takes the log with it, and nothing else.
    output.on('error', () => {});
  }

  /** JSON lines, or readable text on a terminal. */
  static async standardOutput(): Promise<LogSink> {
    const { stdout } = process;
    if (!stdout.isTTY) return new LogSink(stdout);
    // Node writes to a terminal synchronously, so Ctrl-S there would stop every line.
    (stdout as { _handle?: { setBlocking?(on: boolean): void } })._handle?.setBlocking?.(false);
    const { prettyFactory } = await import('pino-pretty');
    const ignore = 'pid,hostname,link';
    const messageFormat = '{if link}{link}: {end}{msg}';
    const pretty = prettyFactory({ colorize: stdout.hasColors(), singleLine: true, ignore, messageFormat });
    return new LogSink(stdout, (line) => pretty(withoutRepeats(JSON.parse(line))));
  }

  write(line: string): void {
    if (this.output.writableLength > MAX_BUFFERED_BYTES || !this.output.writable) {
      this.dropped++;
      this.#unreported++;
      return;
    }
    if (this.#unreported > 0) {
      const msg = 'Log lines were dropped because their reader was too slow';
      const note = { level: 40, time: Date.now(), dropped: this.#unreported, msg };
      this.#unreported = 0;
      this.output.write(this.format(`${JSON.stringify(note)}\n`));
    }
    this.output.write(this.format(line));
  }

  flush(): Promise<void> {
    return new Promise((resolve) => this.output.write('', () => resolve()));
  }
}

export function createLogger(level: string, sink: LogSink): Logger {
  return pino({ level }, sink);
}
