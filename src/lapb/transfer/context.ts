import type { Format } from '../frame.js';
import type { LinkSettings } from '../settings.js';
import type { LinkMonitor, LinkUser } from '../user.js';

/** The part of a station that information transfer may see. */
export interface Context {
  readonly settings: LinkSettings;
  readonly format: Format;
  readonly nowMs: number;
  readonly user: LinkUser;
  readonly monitor: LinkMonitor;
}

export function windowOf({ settings, format }: Context): number {
  return Math.min(settings.window, format.modulo - 1);
}

export function isSelective({ settings, format }: Context): boolean {
  return settings.srej && format.modulo === 128;
}

/** How many steps lead from one sequence number to another, going round the modulus. */
export function distance({ format }: Context, from: number, to: number): number {
  return (to - from) & (format.modulo - 1);
}

export function advance({ format }: Context, number: number, steps: number): number {
  return (number + steps) & (format.modulo - 1);
}
