// Framings that leave a frame's bytes as they are: a datagram or a length in front marks where it ends.

import { Gatherer, outputBuffer } from './buffers.js';
import { deliver } from './deliver.js';
import { fcsOf } from './fcs.js';
import type { FrameSink, LineFraming } from './line-framing.js';

const LENGTH_BYTES = 2;

/** The frame and its FCS, if it has one, after `headerBytes` for the caller to fill. */
function layOut(headerBytes: number, frame: Uint8Array, fcsBytes: number): Uint8Array {
  const frameEnd = headerBytes + frame.length;
  const output = outputBuffer(frameEnd + fcsBytes);
  output.set(frame, headerBytes);
  if (fcsBytes > 0) {
    const fcs = fcsOf(frame);
    output[frameEnd] = fcs;
    output[frameEnd + 1] = fcs >>> 8;
  }
  return output.subarray(0, frameEnd + fcsBytes);
}

export class DatagramFraming implements LineFraming {
  readonly #sink: FrameSink;
  readonly #maxFrame: number;
  readonly #fcsBytes: number;

  constructor(sink: FrameSink, maxFrame: number, fcsBytes: number) {
    this.#sink = sink;
    this.#maxFrame = maxFrame;
    this.#fcsBytes = fcsBytes;
  }

  encode(frame: Uint8Array): Uint8Array {
    return layOut(0, frame, this.#fcsBytes);
  }

  decode(datagram: Uint8Array): void {
    if (datagram.length > this.#maxFrame + this.#fcsBytes) this.#sink.error('too_long');
    else deliver(this.#sink, datagram, 0, datagram.length, this.#fcsBytes);
  }
}

/** The length is big-endian and counts the FCS too. */
export class LengthFraming implements LineFraming {
  readonly #sink: FrameSink;
  readonly #fcsBytes: number;
  readonly #gathered: Gatherer;
  #lengthBytesSeen = 0;
  #length = 0;
  /** What is still to come of a frame that is too long. */
  #skipBytes = 0;

  constructor(sink: FrameSink, maxFrame: number, fcsBytes: number) {
    this.#sink = sink;
    this.#fcsBytes = fcsBytes;
    this.#gathered = new Gatherer(maxFrame + fcsBytes);
  }

  encode(frame: Uint8Array): Uint8Array {
    const length = frame.length + this.#fcsBytes;
    if (length > 0xffff) throw new RangeError(`${length} bytes do not fit a 2-byte length`);
    const output = layOut(LENGTH_BYTES, frame, this.#fcsBytes);
    output[0] = length >>> 8;
    output[1] = length;
    return output;
  }

  decode(bytes: Uint8Array): void {
    let at = 0;
    while (at < bytes.length) {
      if (this.#skipBytes > 0) {
        const skipped = Math.min(this.#skipBytes, bytes.length - at);
        this.#skipBytes -= skipped;
        at += skipped;
      } else if (this.#lengthBytesSeen < LENGTH_BYTES) {
        this.#takeLengthByte(bytes[at++]!);
      } else {
        at = this.#takeFrame(bytes, at);
      }
    }
  }

  #takeLengthByte(byte: number): void {
    this.#length = ((this.#length & 0xff) << 8) | byte;
    if (++this.#lengthBytesSeen < LENGTH_BYTES) return;
    if (this.#length > 0 && this.#length <= this.#gathered.limit) return;
    this.#lengthBytesSeen = 0;
    this.#skipBytes = this.#length;
    this.#sink.error(this.#length === 0 ? 'short' : 'too_long');
  }

  /** Returns where it stopped. */
  #takeFrame(bytes: Uint8Array, start: number): number {
    const gathered = this.#gathered;
    const end = Math.min(bytes.length, start + this.#length - gathered.length);
    if (end - start === this.#length) {
      this.#lengthBytesSeen = 0;
      deliver(this.#sink, bytes, start, end, this.#fcsBytes);
      return end;
    }
    gathered.append(bytes.subarray(start, end));
    if (gathered.length === this.#length) {
      this.#lengthBytesSeen = 0;
      deliver(this.#sink, gathered.bytes, 0, gathered.release(), this.#fcsBytes);
    }
    return end;
  }
}
