import type { Modulo, Role } from './frame.js';

export interface LinkSettings {
  readonly role: Role | 'auto';
  readonly modulo: Modulo | 'auto';
  readonly multilink: boolean;
  readonly window: number;
  readonly t1Ms: number;
  /** The longest an acknowledgement waits for an I frame to ride on. */
  readonly t2Ms: number;
  /** Idle time before a poll; Infinity for never. */
  readonly t4Ms: number;
  /** Tries in all, the first included. */
  readonly n2: number;
  readonly maxPayload: number;
  readonly srej: boolean;
  /** A link that waits connects only when asked to. The others keep trying for ever. */
  readonly start: 'sabm' | 'disc' | 'wait';
  /** Poll by the measured round trip, without waiting for T1. */
  readonly earlyPolls: boolean;
  /** Tell a loop from a peer with our own role, by sending it a few harmless frames. */
  readonly probes: boolean;
  /** How long one byte occupies the line; 0 where that is unknown. */
  readonly byteMs: number;
  /** Makes this link's probes unlike any other's. */
  readonly seed: number;
}

export const DEFAULT_SETTINGS: LinkSettings = {
  role: 'dte',
  modulo: 8,
  multilink: false,
  window: 7,
  t1Ms: 3000,
  t2Ms: 0,
  t4Ms: 15_000,
  n2: 10,
  maxPayload: 1503,
  srej: false,
  start: 'sabm',
  earlyPolls: true,
  probes: true,
  byteMs: 0,
  seed: 1,
};
