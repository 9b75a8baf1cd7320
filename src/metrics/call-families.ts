// The metrics of X.25 calls. Only what can carry a call has them.
import type { CallCounts } from '../switch/records.js';
import { CLEAR_CAUSE_LABELS } from '../x25/words.js';
import { type Family, label } from './link-families.js';

const CAUSE_LABELS = CLEAR_CAUSE_LABELS.map((cause) => label('cause', cause));

export const CALL_FAMILIES: readonly Family<CallCounts>[] = [
  {
    name: 'x25_circuits_active',
    help: 'Calls and connected PVCs.',
    type: 'gauge',
    collect: ({ active }, emit) => emit(active),
  },
  {
    name: 'x25_calls_total',
    help: 'Calls that came in to the gateway or went out of it, accepted or not.',
    type: 'counter',
    collect(counts, emit) {
      for (const way of ['incoming', 'outgoing'] as const) emit(counts[way], label('direction', way));
    },
  },
  {
    name: 'x25_clears_total',
    help: 'Calls that ended or were refused, by clearing cause.',
    type: 'counter',
    collect: ({ clears }, emit) => clears.forEach((count, index) => emit(count, CAUSE_LABELS[index])),
  },
];
