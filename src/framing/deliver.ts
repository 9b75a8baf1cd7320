import { fcsOf } from './fcs.js';
import type { FrameSink } from './line-framing.js';

/** An address and a control field. */
export const SHORTEST_FRAME = 2;

/** Judges what a framing found between `start` and `end`, and hands on a frame or an error. */
export function deliver(
  sink: FrameSink,
  bytes: Uint8Array,
  start: number,
  end: number,
  fcsBytes: number,
): void {
  const frameEnd = end - fcsBytes;
  if (frameEnd - start < SHORTEST_FRAME) return sink.error('short');
  const frame = bytes.subarray(start, frameEnd);
  if (fcsBytes > 0 && fcsOf(frame) !== (bytes[frameEnd]! | (bytes[frameEnd + 1]! << 8))) sink.error('fcs');
  else sink.frame(frame);
}
