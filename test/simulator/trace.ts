// Prints a replayed seed: its parameters, then each frame as it leaves (>) and as it arrives (<).
import { type Format, decodeFrame, oppositeOf } from '../../src/lapb/frame.js';
import type { Pair } from './pair.js';

function describe(bytes: Uint8Array, format: Format) {
  const frame = decodeFrame(bytes, format);
  if (typeof frame === 'string') return frame;
  const bit = frame.pf ? (frame.command ? ' P' : ' F') : '';
  return `${frame.type}${frame.type === 'i' ? ` ns=${frame.ns}` : ''} nr=${frame.nr}${bit}`;
}

export function trace(pair: Pair, parameters: object, log: (line: string) => void) {
  log(JSON.stringify(parameters));
  pair.ends.forEach((end, side) => {
    const { link, onSend, onReceive } = end;
    const print = (text: string) =>
      log(
        `${pair.nowMs.toFixed(1)} ${'ab'[side]} ${link.format.role} ${link.state}/${end.connection} ${text}`,
      );
    end.onSend = (bytes) => {
      print(`> ${describe(bytes, { ...link.format, role: oppositeOf(link.format.role) })}`);
      onSend?.(bytes);
    };
    end.onReceive = (transit) => {
      print(`< ${describe(transit.bytes, link.format)}`);
      onReceive?.(transit);
    };
  });
}
