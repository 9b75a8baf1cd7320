// A link's channel ranges. `incoming` and `outgoing` are named from the DTE's side at both ends.
// The two ends search from opposite sides, so they rarely pick the same channel.

export interface ChannelRange {
  readonly first: number;
  readonly last: number;
}

export interface ChannelRanges {
  readonly incoming?: ChannelRange;
  readonly twoWay?: ChannelRange;
  readonly outgoing?: ChannelRange;
}

export type Role = 'dte' | 'dce';

function holds(range: ChannelRange | undefined, channel: number): boolean {
  return range !== undefined && channel >= range.first && channel <= range.last;
}

export function isSwitched({ incoming, twoWay, outgoing }: ChannelRanges, channel: number): boolean {
  return holds(twoWay, channel) || holds(incoming, channel) || holds(outgoing, channel);
}

/** Only we, in this role, may call on the channel. */
export function isOursAlone(ranges: ChannelRanges, role: Role, channel: number): boolean {
  return holds(role === 'dce' ? ranges.incoming : ranges.outgoing, channel);
}

/** A DCE takes the lowest free channel and a DTE the highest. */
export function pickChannel(
  ranges: ChannelRanges,
  role: Role,
  isFree: (channel: number) => boolean,
): number | undefined {
  for (const range of [role === 'dce' ? ranges.incoming : ranges.outgoing, ranges.twoWay]) {
    if (!range) continue;
    for (let step = 0; step <= range.last - range.first; step++) {
      const channel = role === 'dce' ? range.first + step : range.last - step;
      if (isFree(channel)) return channel;
    }
  }
  return undefined;
}
