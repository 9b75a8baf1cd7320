import { FAULTS, type Fault } from '../lapb/diagnosis/faults.js';
import type { Modulo, Role } from '../lapb/frame.js';
import { type LinkState, REASONS, type Reason, type StateChange } from '../lapb/user.js';
import type { Line } from '../lines/line.js';
import type { LimitedLog } from '../log/limited.js';

export interface Change extends Omit<StateChange, 'reason'> {
  readonly reason: Reason | 'worker_lost';
  /** Those in force. */
  readonly role?: Role;
  readonly modulo?: Modulo;
}

const WORDS = { ...REASONS, worker_lost: 'its worker was lost' };

/** A link that keeps failing in one way logs so many of its changes, and then only a reminder now and then. */
const FRUITLESS_CHANGES_LOGGED = 10;
const REMINDER_MS = 600_000;

/** What is known of a link on the main thread. Every change of it is one log line. */
export class Condition {
  state: LinkState = 'disconnected';
  reason: string | undefined;
  sinceMs = Date.now();
  /** As last agreed with the peer. */
  format: Pick<Change, 'role' | 'modulo'> = {};
  diagnosis: Fault | undefined;
  /** Since the link was last up, or anything else about it changed. */
  #fruitlessChanges = 0;
  #lastLoggedMs = 0;

  constructor(private readonly log: LimitedLog) {}

  changeState({ from, to, reason, ended, role, modulo }: Change): void {
    this.state = to;
    this.reason = WORDS[reason];
    if (to === 'connected') this.format = { role, modulo };
    if (ended || to === 'connected') this.sinceMs = Date.now();
    const isBad = (ended && reason !== 'requested') || reason === 'no_answer' || to === 'frame_reject';
    const message = `Link ${to.replace('_', ' ')}: ${this.reason}`;
    const fields = { state: to, from, reason };
    if (ended || to === 'connected' || reason === 'requested') this.#fruitlessChanges = 0;
    const repeats = ++this.#fruitlessChanges - FRUITLESS_CHANGES_LOGGED;
    if (repeats > 0 && (to !== 'disconnected' || performance.now() < this.#lastLoggedMs + REMINDER_MS)) {
      return this.log.write('debug', fields, message);
    }
    this.#lastLoggedMs = performance.now();
    this.log.write(isBad ? 'warn' : 'info', repeats > 0 ? { ...fields, repeats } : fields, message);
  }

  changeDiagnosis(fault: Fault | undefined): void {
    if (fault) this.log.write('warn', { fault }, FAULTS[fault]);
    else if (this.diagnosis) this.log.write('info', { cleared: this.diagnosis }, 'The fault has cleared');
    this.diagnosis = fault;
    this.#fruitlessChanges = 0;
  }

  noteLine({ isUp, problem }: Line): void {
    this.#fruitlessChanges = 0;
    if (isUp) this.log.write('info', {}, 'Line up');
    else this.log.write('warn', { fault: 'line_down' }, `Line down: ${problem}`);
  }
}
