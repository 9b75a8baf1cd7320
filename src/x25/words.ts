// Causes and diagnostics in words, for logs, traces and metric labels.
import type { Reason } from './causes.js';

type Words = Readonly<Record<number, string>>;

const DTE_ORIGINATED = 'DTE originated';

const CAUSES: Record<'clear' | 'reset' | 'restart', Words> = {
  clear: {
    0x01: 'number busy',
    0x03: 'invalid facility request',
    0x05: 'network congestion',
    0x09: 'out of order',
    0x0b: 'access barred',
    0x0d: 'not obtainable',
    0x11: 'remote procedure error',
    0x13: 'local procedure error',
    0x15: 'RPOA out of order',
    0x19: 'reverse charging not subscribed',
    0x21: 'incompatible destination',
    0x29: 'fast select not subscribed',
    0x39: 'destination absent',
  },
  reset: {
    0x01: 'out of order',
    0x03: 'remote procedure error',
    0x05: 'local procedure error',
    0x07: 'network congestion',
    0x09: 'remote DTE operational',
    0x0f: 'network operational',
    0x11: 'incompatible destination',
    0x1d: 'network out of order',
  },
  restart: {
    0x01: 'local procedure error',
    0x03: 'network congestion',
    0x07: 'network operational',
    0x7f: 'registration confirmed',
  },
};

const STATES = ['r1', 'r2', 'r3', 'p1', 'p2', 'p3', 'p4', 'p5', 'p6', 'p7', 'd1', 'd2', 'd3'];

const DIAGNOSTICS: Words = {
  1: 'invalid P(S)',
  2: 'invalid P(R)',
  16: 'packet type invalid',
  ...Object.fromEntries(STATES.map((state, index) => [17 + index, `packet type invalid in state ${state}`])),
  32: 'packet not allowed',
  33: 'unidentifiable packet',
  34: 'call on a one-way channel',
  35: 'packet type invalid on a PVC',
  36: 'unassigned channel',
  37: 'REJ not subscribed',
  38: 'packet too short',
  39: 'packet too long',
  40: 'invalid general format identifier',
  41: 'restart on a channel other than 0',
  42: 'packet type conflicts with a facility',
  43: 'unexpected interrupt confirmation',
  44: 'unexpected interrupt',
  45: 'unexpected reject',
  48: 'time expired',
  49: 'time expired for a call',
  50: 'time expired for a clear',
  51: 'time expired for a reset',
  52: 'time expired for a restart',
  64: 'call set-up problem',
  65: 'facility code not allowed',
  66: 'facility parameter not allowed',
  67: 'invalid called address',
  68: 'invalid calling address',
  69: 'invalid facility length',
  70: 'incoming call barred',
  71: 'no free channel',
  72: 'call collision',
  73: 'duplicate facility',
  74: 'address length not zero',
  75: 'facility length not zero',
  76: 'expected facility missing',
  81: 'improper cause from a DTE',
  82: 'not octet aligned',
  83: 'inconsistent Q bit',
  84: 'network user identifier problem',
  120: 'temporary routing problem',
  122: 'maintenance',
  161: 'DTE operational',
  162: 'DTE not operational',
  163: 'resource limit',
  164: 'fast select not subscribed',
  165: 'partly filled data packet',
  166: 'D bit not supported',
  241: 'normal disconnection',
  242: 'abnormal disconnection',
};

export function causeInWords(kind: keyof typeof CAUSES, cause: number): string {
  return cause === 0 || cause >= 0x80 ? DTE_ORIGINATED : (CAUSES[kind][cause] ?? 'unknown cause');
}

export function diagnosticInWords(diagnostic: number): string {
  return diagnostic === 0 ? 'no further information' : (DIAGNOSTICS[diagnostic] ?? 'unknown diagnostic');
}

/** For example `not obtainable (0d), invalid called address (67)`: causes are known in hex, diagnostics in decimal. */
export function reasonInWords(kind: keyof typeof CAUSES, { cause, diagnostic }: Reason): string {
  const words = `${causeInWords(kind, cause)} (${cause.toString(16).padStart(2, '0')})`;
  return diagnostic === 0 ? words : `${words}, ${diagnosticInWords(diagnostic)} (${diagnostic})`;
}

const LABELS = Array.from({ length: 256 }, (_, cause) =>
  causeInWords('clear', cause).toLowerCase().replaceAll(' ', '_'),
);

/** Every value that `clearCauseLabel` can give. */
export const CLEAR_CAUSE_LABELS: readonly string[] = [...new Set(LABELS)];

export function clearCauseLabel(cause: number): string {
  return LABELS[cause]!;
}
