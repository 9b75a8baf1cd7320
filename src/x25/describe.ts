// One line for a packet, as `trace` shows it. Whatever the peer chose appears as digits or hex only.
import { toHex } from './bytes.js';
import { type CallFields, type Pair, fastSelectOf } from './call-fields.js';
import { type Packet, channelOf, decodePacket } from './packet.js';
import { diagnosticInWords, reasonInWords } from './words.js';

function describePair({ fromCalled, fromCalling }: Pair): string {
  return fromCalled === fromCalling ? `${fromCalled}` : `${fromCalled}/${fromCalling}`;
}

function describeFields(fields: CallFields): (string | false | undefined)[] {
  const { called, calling, packetSize, window, facilities, userData } = fields;
  return [
    called && `called=${called}`,
    calling && `calling=${calling}`,
    packetSize && `size=${describePair(packetSize)}`,
    window && `window=${describePair(window)}`,
    fastSelectOf(fields) !== 'none' && 'fast-select',
    facilities.length > 0 && `facilities=${toHex(facilities)}`,
    userData.length > 0 && `data=${toHex(userData)}`,
  ];
}

function details(packet: Packet): (string | false | undefined)[] {
  switch (packet.type) {
    case 'data':
      return [
        `P(S)=${packet.sendNumber} P(R)=${packet.receiveNumber}`,
        packet.more && 'M',
        packet.qualified && 'Q',
        packet.delivery && 'D',
        `${packet.data.length} bytes`,
      ];
    case 'rr':
    case 'rnr':
    case 'rej':
      return [`P(R)=${packet.receiveNumber}`];
    case 'call':
    case 'accept':
      return [packet.delivery && 'D', ...describeFields(packet.fields)];
    case 'clear':
      return [reasonInWords('clear', packet), ...(packet.fields ? describeFields(packet.fields) : [])];
    case 'reset':
    case 'restart':
      return [reasonInWords(packet.type, packet)];
    case 'interrupt':
      return [`data=${toHex(packet.data)}`];
    case 'diagnostic':
      return [`${diagnosticInWords(packet.diagnostic)} (${packet.diagnostic})`, toHex(packet.header)];
    case 'malformed':
      return [packet.meant && `${packet.meant}:`, diagnosticInWords(packet.diagnostic)];
    default:
      return [];
  }
}

/** For example `ch 1 CALL called=1234 calling=567 size=128 window=2`. */
export function describePacket(bytes: Uint8Array): string {
  const packet = decodePacket(bytes);
  const name = packet.type.toUpperCase().replace('_', ' ');
  return [`ch ${channelOf(bytes)}`, name, ...details(packet)].filter(Boolean).join(' ');
}
