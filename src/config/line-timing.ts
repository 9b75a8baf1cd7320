// How long things take on a line, and the T1 that follows from it.

import type { LineConfig } from './model.js';

export interface LineCost {
  /** The time of one encoded byte. 0 when the line is not paced. */
  readonly byteMs: number;
  /** Added to a frame's encoded length, gives the bytes that cross the line. May be negative. */
  readonly frameOverheadBytes: number;
}

const flagBytes = 1;
const fcsBytes = 2;
const lengthPrefixBytes = 2;
/** Address, a modulo-128 control field, the FCS and two flags. */
const envelopeBytes = 7;
/** Zero insertion adds a fifth at worst. Escapes add more only to data that is over a quarter flags. */
const transparencyFactor = 1.25;
/** Propagation both ways, and the peer's processing. */
const turnaroundMs = 500;

export function lineCost(line: LineConfig): LineCost {
  const port = line.type === 'serial' || line.type === 'rfc2217' ? line : undefined;
  const startStop =
    line.framing === 'async' || line.framing === 'x25-asy' || (port && line.framing !== 'sync');
  const parityBits = port && port.parity !== 'none' ? 1 : 0;
  const bits = startStop ? 1 + 8 + parityBits + (port?.stopBits ?? 1) : 8;
  const byteMs = line.speed === undefined ? 0 : (bits * 1000) / line.speed;
  if (startStop || line.framing === 'sync') return { byteMs, frameOverheadBytes: 0 };
  const addedBytes = (line.framing === 'length' ? lengthPrefixBytes : 0) + (line.fcs ? fcsBytes : 0);
  return { byteMs, frameOverheadBytes: flagBytes + fcsBytes - addedBytes };
}

/**
 * T1 starts when our frame has left. The peer may just have begun a longest frame, and may put its
 * acknowledgement in another. `leastMs` is that bare wait; `safeMs` adds room for escapes and delay.
 */
export function t1Needed(
  line: LineConfig,
  payloadBytes: number,
  t2Ms: number,
): { leastMs: number; safeMs: number } {
  const framesMs = 2 * (payloadBytes + envelopeBytes) * lineCost(line).byteMs;
  if (framesMs === 0) return { leastMs: 0, safeMs: 0 };
  const safeMs = framesMs * transparencyFactor + t2Ms + turnaroundMs;
  return { leastMs: framesMs + t2Ms, safeMs: Math.ceil(safeMs / 100) * 100 };
}
