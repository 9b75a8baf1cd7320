import { AsyncFraming } from './async.js';
import { DatagramFraming, LengthFraming } from './delimited.js';
import { FCS_BYTES } from './fcs.js';
import type { FrameSink, LineFraming, LineFramingOptions } from './line-framing.js';
import { SyncFraming } from './sync.js';

export function createLineFraming(options: LineFramingOptions, sink: FrameSink): LineFraming {
  const { maxFrame } = options;
  const optionalFcsBytes = options.fcs ? FCS_BYTES : 0;
  switch (options.framing) {
    case 'async':
      return new AsyncFraming(sink, maxFrame, FCS_BYTES, options.xonxoff);
    case 'x25-asy':
      // Linux's receiver undoes no escape but those of the flag and of the escape itself.
      return new AsyncFraming(sink, maxFrame, 0, false);
    case 'sync':
      return new SyncFraming(sink, maxFrame);
    case 'length':
      return new LengthFraming(sink, maxFrame, optionalFcsBytes);
    case 'datagram':
      return new DatagramFraming(sink, maxFrame, optionalFcsBytes);
  }
}
