// A frame is an address, a control field and perhaps information; flags and FCS belong to the line.
// Decoding judges nothing beyond what it needs to name the frame, so a broken one can still be printed.

export const FRAME_TYPES = [
  'i',
  'rr',
  'rnr',
  'rej',
  'srej',
  'sabm',
  'sabme',
  'disc',
  'dm',
  'ua',
  'frmr',
] as const;
export type FrameType = (typeof FRAME_TYPES)[number];
export type Role = 'dte' | 'dce';
export type Modulo = 8 | 128;

/** How one station writes and reads frames. */
export interface Format {
  readonly role: Role;
  readonly modulo: Modulo;
  readonly multilink: boolean;
}

export interface Frame<Type = FrameType> {
  readonly type: Type;
  readonly command: boolean;
  /** Poll in a command, final in a response. */
  readonly pf: boolean;
  readonly ns: number;
  readonly nr: number;
  readonly info: Uint8Array;
}

export type ReceivedFrame = Frame<FrameType | 'undefined'>;

const NO_INFO = new Uint8Array(0);
const PF_BIT = 0x10;
const CONTROL: Record<FrameType, number> = {
  i: 0x00,
  rr: 0x01,
  rnr: 0x05,
  rej: 0x09,
  srej: 0x0d,
  sabm: 0x2f,
  sabme: 0x6f,
  disc: 0x43,
  dm: 0x0f,
  ua: 0x63,
  frmr: 0x87,
};
const TYPE_OF_CONTROL = new Map(FRAME_TYPES.map((type) => [CONTROL[type], type]));

export function command(type: FrameType, pf: boolean, nr = 0, ns = 0, info: Uint8Array = NO_INFO): Frame {
  return { type, command: true, pf, ns, nr, info };
}

export function response(type: FrameType, pf: boolean, nr = 0, info: Uint8Array = NO_INFO): Frame {
  return { type, command: false, pf, ns: 0, nr, info };
}

export function isUnnumbered(control: number): boolean {
  return (control & 3) === 3;
}

export function oppositeOf(role: Role): Role {
  return role === 'dte' ? 'dce' : 'dte';
}

/** A command carries its receiver's address, and a response its sender's. */
function addressOf(isDte: boolean, multilink: boolean): number {
  if (multilink) return isDte ? 0x0f : 0x07;
  return isDte ? 0x03 : 0x01;
}

export function encodeFrame(frame: Frame, { role, modulo, multilink }: Format): Uint8Array {
  const code = CONTROL[frame.type];
  const extended = modulo === 128 && !isUnnumbered(code);
  const headerLength = extended ? 3 : 2;
  const bytes = new Uint8Array(headerLength + frame.info.length);
  bytes[0] = addressOf((role === 'dte') !== frame.command, multilink);
  if (extended) {
    bytes[1] = code | (frame.ns << 1);
    bytes[2] = (frame.nr << 1) | Number(frame.pf);
  } else {
    bytes[1] = code | (frame.nr << 5) | (frame.pf ? PF_BIT : 0) | (frame.ns << 1);
  }
  bytes.set(frame.info, headerLength);
  return bytes;
}

/** Reads a frame as the station with this format hears it. `info` is a view of `bytes`. */
export function decodeFrame(bytes: Uint8Array, format: Format): ReceivedFrame | 'short' | 'address' {
  const control = bytes[1];
  if (control === undefined) return 'short';
  const isDte = format.role === 'dte';
  const isCommand = bytes[0] === addressOf(isDte, format.multilink);
  if (!isCommand && bytes[0] !== addressOf(!isDte, format.multilink)) return 'address';

  const numbered = !isUnnumbered(control);
  const extended = numbered && format.modulo === 128;
  const last = extended ? bytes[2] : control;
  if (last === undefined) return 'short';

  const isInformation = (control & 1) === 0;
  const code = extended ? control : control & (numbered ? 0x0f : ~PF_BIT);
  const headerLength = extended ? 3 : 2;
  return {
    type: isInformation ? 'i' : (TYPE_OF_CONTROL.get(code) ?? 'undefined'),
    command: isCommand,
    pf: (last & (extended ? 1 : PF_BIT)) !== 0,
    ns: isInformation ? (control >> 1) & (format.modulo - 1) : 0,
    nr: numbered ? last >> (extended ? 1 : 5) : 0,
    info: bytes.length > headerLength ? bytes.subarray(headerLength) : NO_INFO,
  };
}

/** Whether a command has come as a response or the reverse, as our own frames do when they come back. */
export function isMirrored({ type, command: isCommand }: ReceivedFrame): boolean {
  if (isCommand) return type === 'dm' || type === 'ua' || type === 'frmr' || type === 'srej';
  return type === 'i' || type === 'sabm' || type === 'sabme' || type === 'disc';
}
