// What follows the header of a call, an accept or a long clear: addresses, facilities and user data.
//
//   calling length << 4 | called length, both addresses in BCD, facility length, facilities, user data
//
// Packet and window size are lifted out of the facilities, because each leg negotiates its own.
// The others stay as bytes and are passed on.
import { NO_BYTES, join, toHex } from './bytes.js';
import { ClearCause, Diagnostic, type Reason, procedureError } from './causes.js';
import { MAX_FACILITY_BYTES } from './limits.js';

/** One value for each direction of a call. */
export interface Pair {
  readonly fromCalled: number;
  readonly fromCalling: number;
}

export interface CallFields {
  readonly called: string;
  readonly calling: string;
  readonly packetSize?: Pair;
  readonly window?: Pair;
  /** Every other facility, as on the wire. */
  readonly facilities: Uint8Array;
  readonly userData: Uint8Array;
}

export const NO_FIELDS: CallFields = { called: '', calling: '', facilities: NO_BYTES, userData: NO_BYTES };

export const BAD_FACILITY_PARAMETER: Reason = {
  cause: ClearCause.invalidFacility,
  diagnostic: Diagnostic.badFacilityParameter,
};

const MARKER = 0x00;
const FAST_SELECT = 0x01;
const PACKET_SIZE = 0x42;
const WINDOW = 0x43;

/** The top two bits of a code give its parameter's length, so an unknown facility can be stepped over. */
function facilityEnd(facilities: Uint8Array, start: number): number {
  const lengthClass = facilities[start]! >> 6;
  return start + 2 + (lengthClass < 3 ? lengthClass : (facilities[start + 1] ?? 0));
}

/** `restricted` allows only a clear as the answer. */
export function fastSelectOf({ facilities }: CallFields): 'none' | 'allowed' | 'restricted' {
  for (let at = 0; at < facilities.length && facilities[at] !== MARKER; at = facilityEnd(facilities, at)) {
    if (facilities[at] !== FAST_SELECT) continue;
    const bits = facilities[at + 1]! & 0xc0;
    return bits === 0xc0 ? 'restricted' : bits === 0x80 ? 'allowed' : 'none';
  }
  return 'none';
}

/** The length of the facility field that `encodeCallFields` writes. */
export function facilityBytes({ packetSize, window, facilities }: CallFields): number {
  return (packetSize ? 3 : 0) + (window ? 3 : 0) + facilities.length;
}

function decodeFacilities(
  field: Uint8Array,
): Pick<CallFields, 'packetSize' | 'window' | 'facilities'> | Reason {
  let packetSize: Pair | undefined;
  let window: Pair | undefined;
  const others: Uint8Array[] = [];
  // After a marker the codes belong to somebody else.
  let marked = false;
  for (let at = 0, end; at < field.length; at = end) {
    end = facilityEnd(field, at);
    if (end > field.length) return procedureError(Diagnostic.badFacilityLength);
    const code = field[at];
    marked ||= code === MARKER;
    if (marked || (code !== PACKET_SIZE && code !== WINDOW)) {
      others.push(field.subarray(at, end));
      continue;
    }
    if (code === PACKET_SIZE ? packetSize : window) return procedureError(Diagnostic.duplicateFacility);
    const [fromCalled, fromCalling] = [field[at + 1]!, field[at + 2]!];
    const [least, most] = code === PACKET_SIZE ? [4, 12] : [1, 127];
    if (Math.min(fromCalled, fromCalling) < least || Math.max(fromCalled, fromCalling) > most) {
      return BAD_FACILITY_PARAMETER;
    }
    if (code === WINDOW) window = { fromCalled, fromCalling };
    else packetSize = { fromCalled: 1 << fromCalled, fromCalling: 1 << fromCalling };
  }
  return { packetSize, window, facilities: others.length > 0 ? join(...others) : NO_BYTES };
}

/** A call must reach as far as the facility length; an accept or a clear may stop before either part. */
export function decodeCallFields(bytes: Uint8Array, mayStopShort: boolean): CallFields | Reason {
  if (bytes.length === 0 && mayStopShort) return NO_FIELDS;
  const calledDigits = (bytes[0] ?? 0) & 0x0f;
  const allDigits = calledDigits + ((bytes[0] ?? 0) >> 4);
  const lengthAt = 1 + Math.ceil(allDigits / 2);
  if (bytes.length < lengthAt + (mayStopShort ? 0 : 1)) return procedureError(Diagnostic.tooShort);

  const digits = toHex(bytes.subarray(1, lengthAt));
  const called = digits.slice(0, calledDigits);
  const calling = digits.slice(calledDigits, allDigits);
  if (/\D/.test(called)) return procedureError(Diagnostic.badCalledAddress);
  if (/\D/.test(calling)) return procedureError(Diagnostic.badCallingAddress);

  const length = bytes[lengthAt] ?? 0;
  const userDataAt = lengthAt + 1 + length;
  if (length > MAX_FACILITY_BYTES) return procedureError(Diagnostic.badFacilityLength);
  if (length > 0 && userDataAt > bytes.length) return procedureError(Diagnostic.tooShort);
  const facilities = decodeFacilities(bytes.subarray(lengthAt + 1, userDataAt));
  if ('cause' in facilities) return facilities;
  return { called, calling, ...facilities, userData: bytes.subarray(userDataAt) };
}

export function encodeCallFields(fields: CallFields): Uint8Array {
  const { called, calling, packetSize, window } = fields;
  const head = [(calling.length << 4) | called.length];
  const digits = called + calling;
  for (let at = 0; at < digits.length; at += 2)
    head.push((Number(digits[at]) << 4) | Number(digits[at + 1] ?? 0));
  head.push(facilityBytes(fields));
  if (packetSize) head.push(PACKET_SIZE, Math.log2(packetSize.fromCalled), Math.log2(packetSize.fromCalling));
  if (window) head.push(WINDOW, window.fromCalled, window.fromCalling);
  return join(head, fields.facilities, fields.userData);
}
