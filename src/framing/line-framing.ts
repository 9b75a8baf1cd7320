// What every way of putting frames on a line looks like from outside.

export type FrameError = 'fcs' | 'short' | 'abort' | 'too_long';

export interface FrameSink {
  /** Address, control and information. The bytes are valid only during the call. */
  frame(bytes: Uint8Array): void;
  error(reason: FrameError): void;
}

export interface LineFramingOptions {
  readonly framing: 'async' | 'sync' | 'x25-asy' | 'length' | 'datagram';
  /** Adds the FCS to `length` and `datagram`. */
  readonly fcs: boolean;
  /** Keeps XON and XOFF off the line. */
  readonly xonxoff: boolean;
  /** The longest frame to take in, without its FCS. */
  readonly maxFrame: number;
}

export interface LineFraming {
  /** The bytes for the line. They are valid until the next `encode` of any framing. */
  encode(frame: Uint8Array): Uint8Array;
  /** Takes the line's bytes, split anywhere; for `datagram`, one datagram. */
  decode(bytes: Uint8Array): void;
}
