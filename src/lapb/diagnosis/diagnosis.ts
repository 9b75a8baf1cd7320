// Turns what a link hears, or does not, into one cause.
//
// A frame that gives a fault away raises a suspicion, which lapses unless it is renewed. Silence and
// busy conditions are faults only once they have lasted, so ordinary noise and flow control raise none.
import type { LinkSettings } from '../settings.js';
import type { Fault } from './faults.js';

/** In T1s: three tries have gone unanswered by then, and a peer between two attempts has spoken. */
const PATIENCE = 2.5;
const LONGEST_ORDINARY_BUSY_MS = 1000;

export class Diagnosis {
  fault: Fault | undefined;
  /** When `fault` may change without any input. */
  deadlineMs = Infinity;
  #suspicion: Fault | undefined;
  #suspectedUntilMs = -Infinity;
  #garbledUntilMs = -Infinity;
  #silentFromMs = Infinity;
  #blocked: Fault | undefined;
  #blockedFromMs = Infinity;

  constructor(private readonly context: { readonly settings: LinkSettings; readonly nowMs: number }) {}

  get suspicion(): Fault | undefined {
    return this.context.nowMs < this.#suspectedUntilMs ? this.#suspicion : undefined;
  }

  suspect(fault: Fault): void {
    // A refusal is only the symptom of anything else that we know.
    if (fault === 'refused' && (this.suspicion ?? fault) !== fault) return;
    this.#suspicion = fault;
    this.#suspectedUntilMs = this.#afterPatience();
  }

  heardFrame(): void {
    this.#silentFromMs = Infinity;
    this.#garbledUntilMs = -Infinity;
  }

  /** Bytes came in. They count as garbage until a frame comes out of them. */
  heardBytes(): void {
    this.#garbledUntilMs = this.#afterPatience();
  }

  connected(): void {
    // The reset that follows a frame too long mends nothing.
    if (this.#suspicion !== 'frame_too_long') this.#suspicion = undefined;
  }

  forget(): void {
    this.#suspicion = undefined;
    this.heardFrame();
  }

  update(expectsAnswer: boolean, blocked: Fault | undefined): void {
    const { nowMs, settings } = this.context;
    this.#silentFromMs = expectsAnswer ? Math.min(this.#silentFromMs, this.#afterPatience()) : Infinity;
    if (blocked !== this.#blocked) {
      this.#blocked = blocked;
      this.#blockedFromMs = blocked ? nowMs + Math.min(settings.t1Ms, LONGEST_ORDINARY_BUSY_MS) : Infinity;
    }

    if (this.suspicion) return this.#conclude(this.suspicion, this.#suspectedUntilMs);
    if (nowMs >= this.#silentFromMs) {
      if (nowMs < this.#garbledUntilMs) return this.#conclude('garbled', this.#garbledUntilMs);
      return this.#conclude('silent', Infinity);
    }
    if (nowMs >= this.#blockedFromMs) return this.#conclude(blocked, this.#silentFromMs);
    this.#conclude(undefined, Math.min(this.#silentFromMs, this.#blockedFromMs));
  }

  #conclude(fault: Fault | undefined, untilMs: number): void {
    this.fault = fault;
    this.deadlineMs = untilMs;
  }

  #afterPatience(): number {
    return this.context.nowMs + PATIENCE * this.context.settings.t1Ms;
  }
}
