// The packet layer of one link: its sizes and its channel ranges.

import { MAX_CHANNEL, dataHeaderBytes } from '../x25/limits.js';
import type { Written } from './inherit.js';
import type { ChannelRange, PvcConfig, X25ServiceConfig } from './model.js';
import type { Place } from './place.js';
import type { ServiceInput } from './schema.js';

/** The PVCs of each link, by the link's name, in rising order. */
export type Circuits = ReadonlyMap<string, readonly PvcConfig[]>;

const usualLastChannel = 1024;

export function resolveX25Service(
  { input, place }: Written<ServiceInput>,
  maxPayload: number,
  pvcs: readonly PvcConfig[],
): X25ServiceConfig {
  const { modulo = 8, packet_size: packetSize = 128, window = 2 } = input;
  if (window >= modulo && !place.refused('modulo', input.modulo)) {
    place
      .at('window')
      .error(`packet window ${window} is too large for modulo 8; use 1 to 7, or modulo: 128 in the service`);
  }
  const packetBytes = packetSize + dataHeaderBytes(modulo);
  if (packetBytes > maxPayload && !place.refused('packet_size', input.packet_size)) {
    place
      .at('packet_size')
      .error(
        `packet_size ${packetSize} and its header do not fit max_payload ${maxPayload}; ` +
          `set the link's max_payload to ${packetBytes} or more, or lower packet_size`,
      );
  }
  const channels = resolveChannels(input.channels ?? {}, place.at('channels'), pvcs.at(-1)?.channel ?? 0);
  return { type: 'x25', modulo, packetSize, window, channels, pvcs };
}

/** The longest data packet that a call could negotiate. */
export function longestPacketBytes({ modulo }: X25ServiceConfig, maxPayload: number): number {
  const header = dataHeaderBytes(modulo);
  return 2 ** Math.floor(Math.log2(Math.max(1, maxPayload - header))) + header;
}

function resolveChannels(
  input: NonNullable<ServiceInput['channels']>,
  place: Place,
  highestPvc: number,
): X25ServiceConfig['channels'] {
  let below = { last: highestPvc, name: `PVC ${highestPvc}` };
  const check = (key: keyof typeof input): ChannelRange | undefined => {
    const range = input[key];
    if (range === undefined || range === 'none') return undefined;
    const name = `${key} ${range.first}-${range.last}`;
    if (range.first <= below.last) {
      place
        .at(key)
        .error(
          `${name} must lie above ${below.name}; start it at ${below.last + 1} or higher ` +
            '(the order is PVCs, incoming, two_way, outgoing)',
        );
    }
    if (range.last > below.last) below = { last: range.last, name };
    return range;
  };

  const incoming = check('incoming');
  const first = below.last + 1;
  let twoWay = check('two_way');
  const outgoing = check('outgoing');
  if (input.two_way === undefined) {
    const ceiling = first > usualLastChannel ? MAX_CHANNEL : usualLastChannel;
    const last = Math.min(ceiling, (outgoing?.first ?? Infinity) - 1);
    if (first <= last) twoWay = { first, last };
  }
  if (!incoming && !twoWay && !outgoing && highestPvc === 0) {
    place.warn('this link has no channel, so it can carry no call; give it a range or a PVC');
  }
  return { ...(incoming && { incoming }), ...(twoWay && { twoWay }), ...(outgoing && { outgoing }) };
}
