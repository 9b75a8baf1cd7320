// Packets to bytes and back. Decoding never throws: what cannot be read becomes a `malformed` packet that
// carries the standard's reason, and whoever owns the channel decides what to answer.
//
//   Q D m m c c c c   c c c c c c c c   type   ...      m: 01 modulo 8, 10 modulo 128   c: channel
import { NO_BYTES, join } from './bytes.js';
import { type CallFields, decodeCallFields, encodeCallFields } from './call-fields.js';
import { Diagnostic, type Reason, procedureError } from './causes.js';
import { MAX_INTERRUPT_BYTES, dataHeaderBytes } from './limits.js';

export type Modulo = 8 | 128;

/** User data with its M, Q and D bits. */
export interface Payload {
  readonly data: Uint8Array;
  readonly more: boolean;
  readonly qualified: boolean;
  readonly delivery: boolean;
}

export interface CallSetup {
  readonly fields: CallFields;
  /** The D bit: this end can use end-to-end acknowledgement. */
  readonly delivery: boolean;
}

export type DataPacket = Payload & {
  readonly type: 'data';
  readonly sendNumber: number;
  readonly receiveNumber: number;
};

export type ValidPacket =
  | DataPacket
  | { readonly type: 'rr' | 'rnr' | 'rej'; readonly receiveNumber: number }
  | ({ readonly type: 'call' | 'accept' } & CallSetup)
  | ({ readonly type: 'clear'; readonly fields?: CallFields } & Reason)
  | ({ readonly type: 'reset' | 'restart' } & Reason)
  | { readonly type: 'interrupt'; readonly data: Uint8Array }
  | { readonly type: 'diagnostic'; readonly diagnostic: number; readonly header: Uint8Array }
  | { readonly type: `${'clear' | 'reset' | 'restart' | 'interrupt'}_confirm` }
  | { readonly type: 'registration' | 'registration_confirm' };

export type PacketType = ValidPacket['type'];
export type Packet = ValidPacket | ({ readonly type: 'malformed'; readonly meant?: PacketType } & Reason);

const Q_BIT = 0x80;
const D_BIT = 0x40;

const CODES = {
  rr: 0x01,
  rnr: 0x05,
  rej: 0x09,
  call: 0x0b,
  accept: 0x0f,
  clear: 0x13,
  clear_confirm: 0x17,
  reset: 0x1b,
  reset_confirm: 0x1f,
  interrupt: 0x23,
  interrupt_confirm: 0x27,
  diagnostic: 0xf1,
  registration: 0xf3,
  registration_confirm: 0xf7,
  restart: 0xfb,
  restart_confirm: 0xff,
} as const;

const TYPES = new Map(Object.entries(CODES).map(([type, code]) => [code as number, type as PacketType]));

export function moduloOf(bytes: Uint8Array): Modulo | undefined {
  const bits = (bytes[0] ?? 0) & 0x30;
  return bits === 0x10 ? 8 : bits === 0x20 ? 128 : undefined;
}

export function channelOf(bytes: Uint8Array): number {
  return (((bytes[0] ?? 0) & 0x0f) << 8) | (bytes[1] ?? 0);
}

/** The type that a packet has, or was meant to have. */
export function intentOf(packet: Packet): PacketType | undefined {
  return packet.type === 'malformed' ? packet.meant : packet.type;
}

function typeOf(code: number, modulo: Modulo | undefined): PacketType | undefined {
  if ((code & 1) === 0) return 'data';
  const carriesNumber = modulo === 8 && (code & 0x13) === 0x01;
  return TYPES.get(carriesNumber ? code & 0x1f : code);
}

function malformed(meant: PacketType | undefined, diagnostic: number): Packet {
  return { type: 'malformed', meant, ...procedureError(diagnostic) };
}

/** The packet keeps views of `bytes`. */
export function decodePacket(bytes: Uint8Array): Packet {
  if (bytes.length < 3) return malformed(undefined, Diagnostic.tooShort);
  const modulo = moduloOf(bytes);
  const [first, code] = [bytes[0]!, bytes[2]!];
  const type = typeOf(code, modulo);
  if (modulo === undefined) return malformed(type, Diagnostic.badFormatIdentifier);
  const sized = (least: number, most: number, packet: Packet): Packet => {
    if (bytes.length < least) return malformed(type, Diagnostic.tooShort);
    return bytes.length > most ? malformed(type, Diagnostic.tooLong) : packet;
  };
  const headerBytes = dataHeaderBytes(modulo);
  const fourth = bytes[3] ?? 0;
  const receiveNumber = modulo === 8 ? code >> 5 : fourth >> 1;
  const delivery = (first & D_BIT) !== 0;

  switch (type) {
    case undefined:
      return malformed(type, Diagnostic.unidentifiable);
    case 'data':
      return sized(headerBytes, Infinity, {
        type,
        sendNumber: (code >> 1) % modulo,
        receiveNumber,
        data: bytes.subarray(headerBytes),
        more: (modulo === 8 ? code & 0x10 : fourth & 1) !== 0,
        qualified: (first & Q_BIT) !== 0,
        delivery,
      });
    case 'rr':
    case 'rnr':
    case 'rej':
      return sized(headerBytes, headerBytes, { type, receiveNumber });
    case 'call':
    case 'accept': {
      // Here the Q bit's place announces the long address format, which we do not speak.
      if (first & Q_BIT) return malformed(type, Diagnostic.badFormatIdentifier);
      const fields = decodeCallFields(bytes.subarray(3), type === 'accept');
      return 'cause' in fields ? { type: 'malformed', meant: type, ...fields } : { type, fields, delivery };
    }
    case 'clear': {
      // The call is over whatever follows the diagnostic, so fields that cannot be read are left out.
      const rest = bytes.length > 5 ? decodeCallFields(bytes.subarray(5), true) : undefined;
      const fields = rest && 'cause' in rest ? undefined : rest;
      return sized(4, Infinity, { type, cause: fourth, diagnostic: bytes[4] ?? 0, fields });
    }
    case 'reset':
    case 'restart':
      return sized(4, 5, { type, cause: fourth, diagnostic: bytes[4] ?? 0 });
    case 'interrupt':
      return sized(4, 3 + MAX_INTERRUPT_BYTES, { type, data: bytes.subarray(3) });
    case 'diagnostic':
      return sized(4, Infinity, { type, diagnostic: fourth, header: bytes.subarray(4, 7) });
    case 'reset_confirm':
    case 'restart_confirm':
    case 'interrupt_confirm':
      return sized(3, 3, { type });
    default:
      return { type };
  }
}

export function encodePacket(packet: ValidPacket, channel: number, modulo: Modulo): Uint8Array {
  const first = (modulo === 8 ? 0x10 : 0x20) | (channel >> 8);
  const second = channel & 0xff;
  if (packet.type === 'data') {
    const { sendNumber, receiveNumber, data } = packet;
    const flagged = first | (packet.qualified ? Q_BIT : 0) | (packet.delivery ? D_BIT : 0);
    const more = Number(packet.more);
    return modulo === 8
      ? join([flagged, second, (receiveNumber << 5) | (more << 4) | (sendNumber << 1)], data)
      : join([flagged, second, sendNumber << 1, (receiveNumber << 1) | more], data);
  }
  const code = CODES[packet.type];
  switch (packet.type) {
    case 'rr':
    case 'rnr':
    case 'rej':
      return modulo === 8
        ? Uint8Array.of(first, second, (packet.receiveNumber << 5) | code)
        : Uint8Array.of(first, second, code, packet.receiveNumber << 1);
    case 'call':
    case 'accept':
      return join([first | (packet.delivery ? D_BIT : 0), second, code], encodeCallFields(packet.fields));
    case 'clear': {
      const rest = packet.fields ? encodeCallFields(packet.fields) : NO_BYTES;
      return join([first, second, code, packet.cause, packet.diagnostic], rest);
    }
    case 'reset':
    case 'restart':
      return Uint8Array.of(first, second, code, packet.cause, packet.diagnostic);
    case 'interrupt':
      return join([first, second, code], packet.data);
    case 'diagnostic':
      return join([first, second, code, packet.diagnostic], packet.header);
    default:
      return Uint8Array.of(first, second, code);
  }
}
