// Signals as bytes, for the ring between a worker and the switch: a type, three bytes that the type
// gives a meaning to, and the rest. Both ends are ours, so bytes that cannot be read are a bug.
import { NO_BYTES, join } from './bytes.js';
import { type CallFields, decodeCallFields, encodeCallFields } from './call-fields.js';
import type { Signal } from './signals.js';

const TYPES = [
  'data',
  'credit',
  'call',
  'accept',
  'clear',
  'offer',
  'refusal',
  'interrupt',
  'interrupt_confirm',
  'reset',
  'reset_confirm',
] as const satisfies readonly Signal['type'][];

function record(signal: Signal, a = 0, b = 0, c = 0, rest = NO_BYTES): Uint8Array {
  return join([TYPES.indexOf(signal.type), a, b, c], rest);
}

export function encodeSignal(signal: Signal): Uint8Array {
  switch (signal.type) {
    case 'data':
      return record(signal, +signal.more, +signal.qualified, +signal.delivery, signal.data);
    case 'credit': {
      const { amount } = signal;
      return record(signal, amount, amount >> 8, amount >> 16, Uint8Array.of(amount >> 24));
    }
    case 'call': {
      const { modulo, packetSize, window } = signal.defaults;
      const fields = encodeCallFields(signal.fields);
      return record(signal, modulo | +signal.delivery, Math.log2(packetSize), window, fields);
    }
    case 'accept':
      return record(signal, +signal.delivery, 0, 0, encodeCallFields(signal.fields));
    case 'clear':
      return record(
        signal,
        signal.cause,
        signal.diagnostic,
        0,
        signal.fields && encodeCallFields(signal.fields),
      );
    case 'offer':
      return record(signal, signal.channel, signal.channel >> 8);
    case 'refusal':
      return record(signal, signal.cause, signal.diagnostic);
    case 'reset':
      return record(signal, signal.cause, signal.diagnostic, +signal.lost);
    case 'interrupt':
      return record(signal, 0, 0, 0, signal.data);
    default:
      return record(signal);
  }
}

function fieldsOf(bytes: Uint8Array): CallFields {
  const fields = decodeCallFields(bytes, false);
  if ('cause' in fields)
    throw new Error(`A signal's call fields are broken: diagnostic ${fields.diagnostic}`);
  return fields;
}

/** Copies what it keeps, so `bytes` may be a view of the ring. */
export function decodeSignal(bytes: Uint8Array): Signal {
  const [type, a, b, c] = [TYPES[bytes[0]!]!, bytes[1]!, bytes[2]!, bytes[3]!];
  if (type === 'credit') return { type, amount: a | (b << 8) | (c << 16) | (bytes[4]! << 24) };
  const rest = new Uint8Array(bytes.subarray(4));
  switch (type) {
    case 'data':
      return { type, data: rest, more: a === 1, qualified: b === 1, delivery: c === 1 };
    case 'call': {
      const defaults = { modulo: a & 128 ? 128 : 8, packetSize: 1 << b, window: c } as const;
      return { type, fields: fieldsOf(rest), delivery: (a & 1) === 1, defaults };
    }
    case 'accept':
      return { type, fields: fieldsOf(rest), delivery: a === 1 };
    case 'clear':
      return { type, cause: a, diagnostic: b, fields: rest.length > 0 ? fieldsOf(rest) : undefined };
    case 'offer':
      return { type, channel: a | (b << 8) };
    case 'refusal':
      return { type, cause: a, diagnostic: b };
    case 'reset':
      return { type, cause: a, diagnostic: b, lost: c === 1 };
    case 'interrupt':
      return { type, data: rest };
    default:
      return { type };
  }
}
