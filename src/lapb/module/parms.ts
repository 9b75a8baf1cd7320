// A link's parameters as the module interface has them, and their translation for the state machine.
import { DEFAULT_SETTINGS, type LinkSettings } from '../settings.js';
import type { LinkStatus } from '../status.js';
import { LINK_STATES, type LinkState } from '../user.js';
import { LAPB_DCE, LAPB_EXTENDED, LAPB_MLP } from './constants.js';

const UNIT_MS = 100;
const ALL_MODE_BITS = LAPB_EXTENDED | LAPB_MLP | LAPB_DCE;

export interface WritableParms {
  /** How long to wait for an answer, in units of 100 ms. */
  t1: number;
  /** The longest that an acknowledgement waits, in units of 100 ms. */
  t2: number;
  /** The most tries, the first included, before the link fails. */
  n2: number;
  /** 1 to 7, or to 127 with `LAPB_EXTENDED`. */
  window: number;
  /** Any of `LAPB_EXTENDED`, `LAPB_MLP` and `LAPB_DCE`. */
  mode: number;
}

/** The four fields added here are ignored by `setParms`. */
export interface LapbParms extends WritableParms {
  /** The time left on T1 in units of 100 ms, rounded up; 0 when it is not running. */
  t1timer: number;
  /** The same for T2. */
  t2timer: number;
  /** How often T1 has run out on what now awaits an answer. */
  n2count: number;
  /** `LAPB_STATE_0` to `LAPB_STATE_4`. */
  state: number;
}

export const DEFAULT_PARMS: Readonly<WritableParms> = { t1: 50, t2: 10, n2: 20, window: 7, mode: 0 };

export function isWhole(value: number, least: number, most = Number.MAX_SAFE_INTEGER): boolean {
  return Number.isInteger(value) && value >= least && value <= most;
}

/** The parameters that will be in force, or undefined if any that was asked for is invalid. */
export function revise(
  present: WritableParms,
  asked: Partial<WritableParms>,
  state: LinkState,
): WritableParms | undefined {
  if (typeof asked !== 'object' || asked === null) return undefined;
  const { t1, t2, n2, window, mode: askedMode } = { ...present, ...asked };
  if (!isWhole(askedMode, 0, ALL_MODE_BITS)) return undefined;
  const mode = state === 'disconnected' ? askedMode : present.mode;
  const isValid =
    isWhole(t1, 1) && isWhole(t2, 1) && isWhole(n2, 1) && isWhole(window, 1, mode & LAPB_EXTENDED ? 127 : 7);
  return isValid ? { t1, t2, n2, window, mode } : undefined;
}

/** A library link sends nothing unasked: no SABM, no probe and no poll before T1. */
export function settingsOf({ t1, t2, n2, window, mode }: WritableParms, maxPayload: number): LinkSettings {
  return {
    ...DEFAULT_SETTINGS,
    role: mode & LAPB_DCE ? 'dce' : 'dte',
    modulo: mode & LAPB_EXTENDED ? 128 : 8,
    multilink: (mode & LAPB_MLP) !== 0,
    window,
    t1Ms: t1 * UNIT_MS,
    t2Ms: t2 * UNIT_MS,
    t4Ms: Infinity,
    n2,
    maxPayload,
    srej: false,
    start: 'wait',
    earlyPolls: false,
    probes: false,
  };
}

export function report(parms: WritableParms, state: LinkState, status: LinkStatus): LapbParms {
  return {
    ...parms,
    t1timer: unitsOf(status.t1LeftMs),
    t2timer: unitsOf(status.t2LeftMs),
    n2count: status.retries,
    state: LINK_STATES.indexOf(state),
  };
}

function unitsOf(leftMs: number | null): number {
  // Rounding first keeps the error of a clock that counts in fractions from adding a unit.
  return Math.ceil(Math.round(leftMs ?? 0) / UNIT_MS);
}
