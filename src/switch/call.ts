// Two legs joined. Signals pass between them untouched; the call counts, tries the next target when one
// cannot be reached, and writes its record when either leg clears.
import { ClearCause, Clearing, type Reason } from '../x25/causes.js';
import { NO_FIELDS } from '../x25/call-fields.js';
import {
  type CallSignal,
  type ClearSignal,
  STANDARD_DEFAULTS,
  type Signal,
  clearSignal,
} from '../x25/signals.js';
import { causeInWords, diagnosticInWords } from '../x25/words.js';
import type { Leg } from './legs/leg.js';
import type { Sockets } from './legs/sockets.js';
import type { Records } from './records.js';

/** These say that a path failed. Any other cause is the answer of the called end itself, and final. */
const WORTH_ANOTHER_TRY = new Set<number>([
  ClearCause.numberBusy,
  ClearCause.congestion,
  ClearCause.outOfOrder,
  ClearCause.notObtainable,
]);

/** What the parts of the switch share. */
export interface CallContext {
  readonly records: Records;
  readonly sockets: Sockets;
  /** The calls in progress. */
  readonly calls: Set<Call>;
  /** The gateway is shutting down, so nothing new is joined. */
  stopping: boolean;
}

export class Call {
  readonly #startedMs = performance.now();
  readonly #bytesFrom = { caller: 0, called: 0 };
  /** Absent on a PVC. */
  #request: CallSignal | undefined;
  #targets: (() => Leg)[] = [];
  #called: Leg | undefined;
  #accepted = false;
  #resets = 0;

  private constructor(
    private readonly context: CallContext,
    private readonly caller: Leg,
  ) {
    context.calls.add(this);
    if (caller.counts) caller.counts.active++;
    caller.onSignal = (signal) => this.#pass('caller', signal, this.#called);
  }

  /** Tries each target in turn. */
  static place(context: CallContext, caller: Leg, request: CallSignal, targets: (() => Leg)[]): void {
    const call = new Call(context, caller);
    call.#request = request;
    call.#targets = targets;
    if (caller.counts) caller.counts.incoming++;
    if (targets.length > 0) call.#tryNextTarget(request);
    else call.clear(Clearing.noRoute, 'no route matches');
  }

  /** Records a call that was too broken to route, and that its own leg has cleared already. */
  static refuse(context: CallContext, caller: Leg, reason: Reason): void {
    const call = new Call(context, caller);
    call.#request = { type: 'call', fields: NO_FIELDS, delivery: false, defaults: STANDARD_DEFAULTS };
    if (caller.counts) caller.counts.incoming++;
    call.#end('gateway', reason, 'the call packet was not acceptable');
  }

  /** Joins a PVC to its far end. Both are waiting for an accept. */
  static bind(context: CallContext, pvc: Leg, farEnd: Leg): void {
    const call = new Call(context, pvc);
    call.#accepted = true;
    call.#connect(farEnd);
    for (const leg of [pvc, farEnd]) leg.signal({ type: 'accept', fields: NO_FIELDS, delivery: false });
  }

  clear(reason: Reason, trouble: string): void {
    this.caller.signal(clearSignal(reason));
    this.#called?.signal(clearSignal(reason));
    this.#end('gateway', reason, trouble);
  }

  #tryNextTarget(request: CallSignal): void {
    const called = this.#targets.shift()!();
    if (called.counts) called.counts.outgoing++;
    this.#connect(called);
    called.signal(request);
  }

  #connect(called: Leg): void {
    this.#called = called;
    if (called.counts) called.counts.active++;
    called.onSignal = (signal) => {
      if (signal.type !== 'clear' || !this.#fallsBack(called, signal))
        this.#pass('called', signal, this.caller);
    };
  }

  #fallsBack(called: Leg, { cause }: ClearSignal): boolean {
    if (this.#accepted || !this.#request || this.#targets.length === 0) return false;
    if (this.caller.ended || !WORTH_ANOTHER_TRY.has(cause)) return false;
    this.#release(called, cause);
    this.context.records.log.debug(
      { to: called.name, cause: causeInWords('clear', cause), trouble: called.trouble },
      'Trying the next target of a call',
    );
    this.#tryNextTarget(this.#request);
    return true;
  }

  #pass(side: 'caller' | 'called', signal: Signal, to: Leg | undefined): void {
    to?.signal(signal);
    if (signal.type === 'data') this.#bytesFrom[side] += signal.data.length;
    else if (signal.type === 'accept') this.#accepted = true;
    else if (signal.type === 'reset') this.#resets++;
    else if (signal.type === 'clear')
      this.#end(side, signal, (side === 'caller' ? this.caller : this.#called)?.trouble);
  }

  #release({ counts }: Leg, cause: number): void {
    if (counts) counts.active--;
    if (this.#request) counts?.countClear(cause);
  }

  #end(clearedBy: string, { cause, diagnostic }: Reason, trouble: string | undefined): void {
    if (!this.context.calls.delete(this)) return;
    const { caller } = this;
    const called = this.#called;
    this.#release(caller, cause);
    if (called) this.#release(called, cause);
    const record = {
      called: this.#request?.fields.called,
      calling: this.#request?.fields.calling,
      from: caller.name,
      to: called?.name,
      accepted: this.#accepted,
      durationMs: Math.round(performance.now() - this.#startedMs),
      bytesFromCaller: this.#bytesFrom.caller,
      bytesFromCalled: this.#bytesFrom.called,
      discardedBytes: caller.discardedBytes + (called?.discardedBytes ?? 0) || undefined,
      resets: this.#resets || undefined,
      clearedBy,
      cause: causeInWords('clear', cause),
      causeCode: cause,
      diagnostic: diagnosticInWords(diagnostic),
      diagnosticCode: diagnostic,
      trouble,
    };
    this.context.records.log.info(record, this.#request ? 'Call cleared' : 'PVC disconnected');
  }
}
