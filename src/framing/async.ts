// Start/stop framing (ISO 3309): a flag on each side of a frame, and within it each reserved byte
// replaced by an escape and the byte with one bit inverted. An escape followed by a flag is an abort.
// Linux's x25_asy is the same with no FCS.

import { Gatherer, outputBuffer } from './buffers.js';
import { deliver } from './deliver.js';
import { fcsOf } from './fcs.js';
import type { FrameSink, LineFraming } from './line-framing.js';

const FLAG = 0x7e;
const ESCAPE = 0x7d;
const INVERTED_BIT = 0x20;
/** With either top bit, since a port may take that for parity. */
const XON_XOFF = [0x11, 0x13, 0x91, 0x93];

const tableOf = (members: number[]): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, byte) => Number(members.includes(byte)));
const BASIC_RESERVED = tableOf([FLAG, ESCAPE]);
const FLOW_CONTROL_RESERVED = tableOf([FLAG, ESCAPE, ...XON_XOFF]);

export class AsyncFraming implements LineFraming {
  readonly #sink: FrameSink;
  readonly #fcsBytes: number;
  readonly #reserved: Uint8Array;
  readonly #gathered: Gatherer;
  #escaped = false;
  #overlong = false;
  #flagSeen = false;

  constructor(sink: FrameSink, maxFrame: number, fcsBytes: number, xonxoff: boolean) {
    this.#sink = sink;
    this.#fcsBytes = fcsBytes;
    this.#reserved = xonxoff ? FLOW_CONTROL_RESERVED : BASIC_RESERVED;
    this.#gathered = new Gatherer(maxFrame + fcsBytes);
  }

  encode(frame: Uint8Array): Uint8Array {
    const total = frame.length + this.#fcsBytes;
    const fcs = this.#fcsBytes > 0 ? fcsOf(frame) : 0;
    const reserved = this.#reserved;
    const output = outputBuffer(2 * total + 2);
    let length = 0;
    output[length++] = FLAG;
    for (let at = 0; at < total; at++) {
      const byte = at < frame.length ? frame[at]! : at === frame.length ? fcs & 0xff : fcs >>> 8;
      if (reserved[byte] === 0) {
        output[length++] = byte;
      } else {
        output[length++] = ESCAPE;
        output[length++] = byte ^ INVERTED_BIT;
      }
    }
    output[length++] = FLAG;
    return output.subarray(0, length);
  }

  decode(bytes: Uint8Array): void {
    const reserved = this.#reserved;
    for (let at = this.#takeRun(bytes, 0); at < bytes.length; at = this.#takeRun(bytes, at + 1)) {
      const byte = bytes[at]!;
      if (reserved[byte] === 0) this.#take(byte);
      else if (byte === FLAG) this.#close();
      else if (byte === ESCAPE && this.#escaped) this.#take(byte);
      else if (byte === ESCAPE) this.#escaped = true;
      // What is left is a bare XON or XOFF, which a port put there.
    }
  }

  /** The fast path: copies bytes that stand for themselves while there is room. Returns where it stopped. */
  #takeRun(bytes: Uint8Array, start: number): number {
    if (this.#escaped) return start;
    const reserved = this.#reserved;
    const kept = this.#gathered.bytes;
    let { length } = this.#gathered;
    const end = Math.min(bytes.length, start + kept.length - length);
    let at = start;
    for (; at < end; at++) {
      const byte = bytes[at]!;
      if (reserved[byte] !== 0) break;
      kept[length++] = byte;
    }
    this.#gathered.length = length;
    return at;
  }

  #take(byte: number): void {
    const kept = this.#gathered.push(this.#escaped ? byte ^ INVERTED_BIT : byte);
    this.#escaped = false;
    if (kept || this.#overlong) return;
    this.#overlong = true;
    this.#sink.error('too_long');
  }

  #close(): void {
    const length = this.#gathered.release();
    const aborted = this.#escaped;
    const counted = this.#overlong;
    // With no FCS, only the missing flag shows that the line opened in the middle of a frame.
    const headless = !this.#flagSeen && this.#fcsBytes === 0;
    this.#escaped = this.#overlong = false;
    this.#flagSeen = true;

    if (counted || (length === 0 && !aborted)) return;
    if (aborted) this.#sink.error('abort');
    else if (headless) this.#sink.error('short');
    else deliver(this.#sink, this.#gathered.bytes, 0, length, this.#fcsBytes);
  }
}
