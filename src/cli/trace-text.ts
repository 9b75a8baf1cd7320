// A traced frame as a line of text, or as records of a capture.
import type { TraceRecord, TraceStart } from '../control/protocol.js';
import { type Format, type ReceivedFrame, decodeFrame, isUnnumbered } from '../lapb/frame.js';
import { describeRejection } from '../lapb/frmr.js';
import { TraceFlag } from '../shared-memory/records.js';
import { describePacket } from '../x25/describe.js';
import { decodePacket } from '../x25/packet.js';
import { pcapRecord } from './pcap.js';

const SHOWN_BYTES = 24;
/** Call set-up, clearing and registration packets. */
const TYPES_WITH_FIELDS = [0x0b, 0x0f, 0x13, 0x17, 0xf3, 0xf7];

interface Traced {
  readonly bytes: Buffer;
  readonly sent: boolean;
  /** Of the station that receives the frame. */
  readonly format: Format;
  readonly frame: ReturnType<typeof decodeFrame>;
}

function decode({ flags, hex }: TraceRecord, { multilink }: TraceStart): Traced {
  const bytes = Buffer.from(hex, 'hex');
  const sent = (flags & TraceFlag.sent) !== 0;
  const weAreDce = (flags & TraceFlag.dce) !== 0;
  const modulo = flags & TraceFlag.extended ? 128 : 8;
  const format: Format = { role: sent === weAreDce ? 'dte' : 'dce', modulo, multilink };
  return { bytes, sent, format, frame: decodeFrame(bytes, format) };
}

function inHex(bytes: Uint8Array): string {
  return `${Buffer.from(bytes.subarray(0, SHOWN_BYTES)).toString('hex')}${bytes.length > SHOWN_BYTES ? '…' : ''}`;
}

function describeHeader({ type, command, pf, ns, nr }: ReceivedFrame, bytes: Buffer): string {
  const parts = [
    type.toUpperCase().padEnd(5),
    command ? 'cmd' : 'rsp',
    !pf ? ' ' : command ? 'P' : 'F',
    type === 'i' && `N(S)=${ns}`,
    !isUnnumbered(bytes[1]!) && `N(R)=${nr}`,
  ];
  return parts.filter(Boolean).join(' ');
}

function describeFrame(frame: ReceivedFrame, bytes: Buffer, carriesPackets: boolean): string {
  const { type, info } = frame;
  if (type === 'undefined') return `undefined control field: ${inHex(bytes)}`;
  const parts = [
    describeHeader(frame, bytes),
    type === 'frmr' && describeRejection(info),
    info.length > 0 &&
      (type === 'i' && carriesPackets ? describePacket(info) : `${info.length} bytes ${inHex(info)}`),
  ];
  return parts.filter(Boolean).join(' ').trimEnd();
}

export function asText(record: TraceRecord, start: TraceStart): string {
  const { bytes, sent, frame } = decode(record, start);
  const at = new Date(record.atMs);
  const time = `${at.toTimeString().slice(0, 8)}.${String(at.getMilliseconds()).padStart(3, '0')}`;
  const what =
    typeof frame === 'string'
      ? `${frame === 'short' ? 'too short' : 'unknown address'}: ${inHex(bytes)}`
      : describeFrame(frame, bytes, start.service === 'x25');
  return `${time} ${sent ? 'sent    ' : 'received'} ${what}\n`;
}

/** Wireshark takes every message for an X.25 packet, and calls it malformed if a field would lie past its end. */
function tripsWireshark(message: Uint8Array): boolean {
  const { type } = decodePacket(message);
  const { length } = message;
  if (type === 'malformed') return length < 5 || TYPES_WITH_FIELDS.includes(message[2]!);
  // In these we are more lenient than it is.
  if (type === 'clear' || type === 'reset' || type === 'restart') return length < 5;
  return type === 'clear_confirm' ? length > 3 : type.startsWith('registration');
}

/** No byte is ever changed. A frame that Wireshark would misread is labelled by us instead. */
export function asCapture(record: TraceRecord, start: TraceStart): Buffer {
  const { bytes, format, frame } = decode(record, start);
  const fromDce = format.role === 'dte';
  if (typeof frame === 'string' || isUnnumbered(bytes[1]!))
    return pcapRecord(record.atMs, 'lapb', fromDce, bytes);
  const holdsPacket = frame.type === 'i' && start.service === 'x25';
  // Wireshark reads all LAPB as modulo 8.
  if (holdsPacket && format.modulo === 128) return pcapRecord(record.atMs, 'x.25', fromDce, frame.info);
  const isMisread =
    format.modulo === 128 || (frame.type === 'i' && !holdsPacket && tripsWireshark(frame.info));
  const label = `LAPB ${fromDce ? 'DCE' : 'DTE'} ${describeHeader(frame, bytes).replace(/ +/g, ' ')}`;
  return pcapRecord(record.atMs, isMisread ? { label } : 'lapb', fromDce, bytes);
}
