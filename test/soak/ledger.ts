// The account of one direction of one line.
//
// A run is what a client sends between two times that it is told of a failure, or between connecting and
// leaving. What arrives of a run must be its beginning, whole, and runs must arrive in order.

interface Run {
  sent: number;
  arrived: number;
  /** The gateway reset or refused the connection, and so did not read it all. */
  broken: boolean;
}

export class Ledger {
  readonly violations: string[] = [];
  readonly #runs: Run[] = [];
  #latestArrived = 0;

  constructor(readonly name: string) {}

  /** Returns the run's number. */
  begin(): number {
    return this.#runs.push({ sent: 0, arrived: 0, broken: false }) - 1;
  }

  markBroken(run: number): void {
    this.#runs[run].broken = true;
  }

  next(run: number): Buffer {
    return contentOf(run, this.#runs[run].sent++);
  }

  arrive(message: Buffer): void {
    const [number, index] =
      message.length >= 8 ? [message.readUInt32BE(0), message.readUInt32BE(4)] : [-1, 0];
    const run = this.#runs[number];
    const complain = (what: string) =>
      void this.violations.push(`${this.name}: message ${index} of run ${number} ${what}`);
    if (!run || !message.equals(contentOf(number, index)))
      return complain(`is corrupt: ${message.toString('hex')}`);
    if (index < run.arrived) return complain('came twice');
    if (number < this.#latestArrived) complain('came after a later run');
    if (index > run.arrived) complain(`came where ${run.arrived} was due`);
    run.arrived = index + 1;
    this.#latestArrived = number;
  }

  totals(): { sent: number; arrived: number; missing: number; unread: number } {
    const sum = (of: (run: Run) => number) => this.#runs.reduce((total, run) => total + of(run), 0);
    const lost = (run: Run) => run.sent - run.arrived;
    return {
      sent: sum(({ sent }) => sent),
      arrived: sum(({ arrived }) => arrived),
      missing: sum((run) => (run.broken ? 0 : lost(run))),
      unread: sum((run) => (run.broken ? lost(run) : 0)),
    };
  }
}

function contentOf(run: number, index: number): Buffer {
  const message = Buffer.allocUnsafe(8 + ((run * 7 + index * 31) % 250));
  for (let at = 8; at < message.length; at++) message[at] = run + index + at * at;
  message.writeUInt32BE(run, 0);
  message.writeUInt32BE(index, 4);
  return message;
}
