// What a worker is told, as plain data.
import type { LineFramingOptions } from '../framing/line-framing.js';
import type { LinkSettings } from '../lapb/settings.js';
import type { LinkStatus } from '../lapb/status.js';
import type { PacketLayerSettings } from '../x25/packet-layer.js';

export interface ShardTask {
  readonly inbound: SharedArrayBuffer;
  readonly outbound: SharedArrayBuffer;
  readonly counters: SharedArrayBuffer;
  readonly vitals: Float64Array;
}

/** The cells of `vitals`. `beats` goes up as a turn starts and as it ends, so it is odd in between. */
export const Vital = { beats: 0, busyMs: 1 } as const;

export type ServiceSpec =
  | { readonly type: 'messages' }
  | { readonly type: 'echo' }
  | ({ readonly type: 'x25' } & PacketLayerSettings);

export interface LinkSpec {
  /** JSON has no Infinity, so a T4 that is off is absent. */
  readonly settings: Omit<LinkSettings, 't4Ms'> & { readonly t4Ms?: number };
  readonly framing: LineFramingOptions;
  /** Added to a frame's encoded length, gives the bytes that cross the line. */
  readonly frameOverheadBytes: number;
  readonly service: ServiceSpec;
}

/** The answer to `inspect`. */
export interface LinkDetails extends LinkStatus {
  readonly service?: unknown;
}
