// What makes a frame unacceptable, and the information field of the FRMR that says so.
import { type Modulo, type ReceivedFrame, isMirrored, isUnnumbered } from './frame.js';
import type { LinkSettings } from './settings.js';

/** The W, X, Y and Z bits. X never goes without W. */
export const Defect = { none: 0, control: 0x01, length: 0x03, tooLong: 0x04, sequence: 0x08 } as const;
export type Defect = (typeof Defect)[keyof typeof Defect];

/** Everything but a bad N(R), which only the sender's state can show. */
export function defectOf(frame: ReceivedFrame, settings: LinkSettings, modulo: Modulo): Defect {
  if (frame.type === 'undefined' || isMirrored(frame)) return Defect.control;
  if (frame.type === 'i') return frame.info.length > settings.maxPayload ? Defect.tooLong : Defect.none;
  if (frame.type === 'srej') return settings.srej && modulo === 128 ? Defect.none : Defect.control;
  // Answering an odd FRMR with another would get neither end anywhere.
  return frame.info.length === 0 || frame.type === 'frmr' ? Defect.none : Defect.length;
}

export interface Rejection {
  /** The rejected frame, from its address on. */
  readonly bytes: Uint8Array;
  readonly wasResponse: boolean;
  readonly defect: Defect;
  readonly vs: number;
  readonly vr: number;
}

export function encodeRejection(
  { bytes, wasResponse, defect, vs, vr }: Rejection,
  modulo: Modulo,
): Uint8Array {
  const control = bytes[1]!;
  const cr = Number(wasResponse);
  if (modulo === 8) return Uint8Array.of(control, (vr << 5) | (cr << 4) | (vs << 1), defect);
  return Uint8Array.of(control, isUnnumbered(control) ? 0 : bytes[2]!, vs << 1, (vr << 1) | cr, defect);
}

export function saysTooLong(info: Uint8Array): boolean {
  return ((info.at(-1) ?? 0) & Defect.tooLong) !== 0;
}

const REASONS = ['undefined control field', 'wrong length', 'information too long', 'invalid N(R)'];

export function describeRejection(info: Uint8Array): string {
  const bits = info.at(-1) ?? 0;
  return REASONS.filter((_, bit) => bits & (1 << bit)).join(', ') || 'no reason given';
}
