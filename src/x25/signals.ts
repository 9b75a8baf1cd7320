// A call has two legs, each with its own numbering, sizes and window. This is all that they say to each other.
//
// - `call` opens a leg, and `accept` or `clear` answers it. A PVC opens its leg with `offer` instead.
// - `clear` is a leg's last word in either direction. It follows the data sent before it and is not answered.
// - `data` is always taken. Its cost comes back as `credit`, in order, once it has moved on or been dropped;
//   a leg with too much outstanding holds back its own peer. That is the whole of back-pressure.
// - Every `reset` gets one `reset_confirm`. Until then, data and interrupts from the other leg are stale.
import type { CallFields } from './call-fields.js';
import type { Reason } from './causes.js';
import { CREDIT_BYTES, CREDIT_OVERHEAD_BYTES } from './limits.js';
import type { CallSetup, Modulo, Payload } from './packet.js';

/** What holds on a leg unless a call negotiates otherwise. */
export interface Defaults {
  readonly modulo: Modulo;
  readonly packetSize: number;
  readonly window: number;
}

export const STANDARD_DEFAULTS: Defaults = { modulo: 8, packetSize: 128, window: 2 };

export type CallSignal = { readonly type: 'call'; readonly defaults: Defaults } & CallSetup;
export type AcceptSignal = { readonly type: 'accept' } & CallSetup;
export type ClearSignal = { readonly type: 'clear'; readonly fields?: CallFields } & Reason;
export type DataSignal = { readonly type: 'data' } & Payload;

export type Signal =
  | CallSignal
  | AcceptSignal
  | ClearSignal
  | DataSignal
  | { readonly type: 'offer'; readonly channel: number }
  /** Opens and ends a leg at once: a call too broken to route, told only so that it is counted. */
  | ({ readonly type: 'refusal' } & Reason)
  | { readonly type: 'credit'; readonly amount: number }
  | { readonly type: 'interrupt'; readonly data: Uint8Array }
  /** `lost`: the leg dropped data that its peer had not acknowledged. */
  | ({ readonly type: 'reset'; readonly lost: boolean } & Reason)
  | { readonly type: 'interrupt_confirm' | 'reset_confirm' };

export function clearSignal({ cause, diagnostic }: Reason, fields?: CallFields): ClearSignal {
  return { type: 'clear', cause, diagnostic, fields };
}

/** Whether a peer can cause any number of these. Data and its credit are bounded, and a leg clears once. */
export function isUnbounded({ type }: Signal): boolean {
  return type !== 'data' && type !== 'credit' && type !== 'clear';
}

export function costOf({ data }: Payload): number {
  return data.length + CREDIT_OVERHEAD_BYTES;
}

/** Credit that a leg owes the other. It is paid in batches, unless a D bit is waiting for it. */
export class Debt {
  #amount = 0;
  #urgent = false;

  constructor(private readonly emit: (signal: Signal) => void) {}

  add(amount: number, urgent: boolean): void {
    this.#amount += amount;
    this.#urgent ||= urgent;
  }

  payIfDue(): void {
    if (this.#urgent || this.#amount >= CREDIT_BYTES / 4) this.pay();
  }

  pay(): void {
    const amount = this.#amount;
    this.#amount = 0;
    this.#urgent = false;
    if (amount > 0) this.emit({ type: 'credit', amount });
  }
}
