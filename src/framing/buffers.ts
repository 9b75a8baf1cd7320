// The two kinds of memory that framings use: one small buffer a stream for input, and one for all output.

const EMPTY = new Uint8Array(0);
const FIRST_CAPACITY = 256;

/** Gathers a frame or message that arrives in pieces. It takes no memory until then, and never more than `limit`. */
export class Gatherer {
  bytes: Uint8Array = EMPTY;
  length = 0;

  constructor(readonly limit: number) {}

  /** Returns false, and keeps nothing, when the limit has been reached. */
  push(byte: number): boolean {
    if (this.length === this.bytes.length) {
      if (this.length === this.limit) return false;
      this.#grow(this.length + 1);
    }
    this.bytes[this.length++] = byte;
    return true;
  }

  /** The caller has checked that the piece is within the limit. */
  append(piece: Uint8Array): void {
    if (this.length + piece.length > this.bytes.length) this.#grow(this.length + piece.length);
    this.bytes.set(piece, this.length);
    this.length += piece.length;
  }

  /** Empties the gatherer and returns how many bytes it held. They stay in `bytes` until more arrive. */
  release(): number {
    const { length } = this;
    this.length = 0;
    return length;
  }

  #grow(needed: number): void {
    const larger = new Uint8Array(
      Math.min(this.limit, Math.max(needed, 2 * this.bytes.length, FIRST_CAPACITY)),
    );
    larger.set(this.bytes);
    this.bytes = larger;
  }
}

let output = EMPTY;

/** Room to encode one frame. Every link of a thread shares it. */
export function outputBuffer(capacity: number): Uint8Array {
  if (output.length < capacity) output = new Uint8Array(2 * capacity);
  return output;
}
