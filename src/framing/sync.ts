// Synchronous framing: a bit stream packed into bytes, least significant bit first.
//
// The sender puts a zero after every five ones, so the length of a run of ones tells the receiver all:
// five, the next zero is not data; six, a flag; seven, an abort or an idle line. Both directions move a
// whole byte at once unless it holds or completes a run of five.

import { Gatherer, outputBuffer } from './buffers.js';
import { deliver, SHORTEST_FRAME } from './deliver.js';
import { FCS_BYTES, fcsOf } from './fcs.js';
import type { FrameSink, LineFraming } from './line-framing.js';

const FLAG = 0x7e;
const STUFFING_RUN = 5;
const FLAG_RUN = 6;
const ABORT_RUN = 7;
/** The zero and five ones that begin a flag pass for data until the rest of it arrives. */
const FLAG_BITS_TAKEN = 1 + STUFFING_RUN;

/** Whether five ones in a row occur when `byte` follows a run of `ones`. */
function reachesFiveOnes(ones: number, byte: number): boolean {
  const bits = ((byte + 1) << ones) - 1;
  return (bits & (bits >> 1) & (bits >> 2) & (bits >> 3) & (bits >> 4)) !== 0;
}

function finalOnes(byte: number): number {
  return Math.clz32(~(byte << 24));
}

/** Ones, or flags at any offset, have at most two zeros in a byte. */
export function isIdle(bytes: Uint8Array): boolean {
  const withoutAZero = (byte: number): number => byte | (byte + 1);
  return bytes.every((byte) => (withoutAZero(withoutAZero(byte)) & 0xff) === 0xff);
}

export class SyncFraming implements LineFraming {
  readonly #sink: FrameSink;
  readonly #gathered: Gatherer;
  #inFrame = false;
  #ones = ABORT_RUN;
  /** Data bits that do not yet make a byte. */
  #bits = 0;
  #bitCount = 0;

  constructor(sink: FrameSink, maxFrame: number) {
    this.#sink = sink;
    this.#gathered = new Gatherer(maxFrame + FCS_BYTES);
  }

  encode(frame: Uint8Array): Uint8Array {
    const total = frame.length + FCS_BYTES;
    const fcs = fcsOf(frame);
    const output = outputBuffer(2 * total + 4);
    let length = 0;
    let bits = 0;
    let bitCount = 0;
    let ones = 0;

    output[length++] = FLAG;
    for (let at = 0; at < total; at++) {
      const byte = at < frame.length ? frame[at]! : at === frame.length ? fcs & 0xff : fcs >>> 8;
      if (reachesFiveOnes(ones, byte)) {
        for (let index = 0; index < 8; index++) {
          const bit = (byte >> index) & 1;
          bits |= bit << bitCount++;
          ones = bit === 1 ? ones + 1 : 0;
          if (ones === STUFFING_RUN) {
            bitCount++;
            ones = 0;
          }
        }
      } else {
        bits |= byte << bitCount;
        bitCount += 8;
        ones = finalOnes(byte);
      }
      for (; bitCount >= 8; bitCount -= 8, bits >>= 8) output[length++] = bits;
    }

    // Fill to a whole byte with 7 to 14 ones, which is idle time. Fewer would pass for a runt frame.
    const fillCount = bitCount === 0 ? 0 : bitCount === 1 ? 7 : 16 - bitCount;
    bits |= (FLAG | (((1 << fillCount) - 1) << 8)) << bitCount;
    for (bitCount += 8 + fillCount; bitCount > 0; bitCount -= 8, bits >>= 8) output[length++] = bits;
    return output.subarray(0, length);
  }

  decode(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at]!;
      if (reachesFiveOnes(this.#ones, byte)) {
        for (let index = 0; index < 8; index++) this.#decodeBit((byte >> index) & 1);
      } else {
        this.#ones = finalOnes(byte);
        this.#take(byte, 8);
      }
    }
  }

  #decodeBit(bit: number): void {
    const run = this.#ones;
    this.#ones = bit === 1 ? Math.min(run + 1, ABORT_RUN) : 0;
    if (run < STUFFING_RUN) this.#take(bit, 1);
    else if (run === FLAG_RUN && bit === 0) this.#onFlag();
    else if (run === FLAG_RUN) this.#onAbort();
  }

  #take(bits: number, count: number): void {
    if (!this.#inFrame) return;
    this.#bits |= bits << this.#bitCount;
    this.#bitCount += count;
    if (this.#bitCount < 8) return;
    const kept = this.#gathered.push(this.#bits & 0xff);
    this.#bits >>= 8;
    this.#bitCount -= 8;
    if (kept) return;
    this.#restart(false);
    this.#sink.error('too_long');
  }

  // Less than a byte between a flag and the next flag or abort is a sender's fill, not a frame.

  #onFlag(): void {
    const frameBits = this.#restart(true) - FLAG_BITS_TAKEN;
    if (frameBits < 8) return;
    if (frameBits % 8 === 0) deliver(this.#sink, this.#gathered.bytes, 0, frameBits / 8, FCS_BYTES);
    else this.#sink.error(frameBits < 8 * (SHORTEST_FRAME + FCS_BYTES) ? 'short' : 'fcs');
  }

  #onAbort(): void {
    if (this.#restart(false) - STUFFING_RUN >= 8) this.#sink.error('abort');
  }

  /** Returns how many bits had been taken since the last flag. */
  #restart(inFrame: boolean): number {
    const taken = 8 * this.#gathered.release() + this.#bitCount;
    this.#inFrame = inFrame;
    this.#bits = this.#bitCount = 0;
    return taken;
  }
}
