// A queue of records in shared memory, for one writing thread and one reading thread.
//
//   0         128        256
//   │ head    │ tail     │ records …                                      │
//
//   record:   length (4) │ kind (2) │ slot (2) │ value (4) │ payload, padded to 4
//
// Head and tail count bytes for ever and wrap as 32-bit integers; they lie apart so that the two threads
// share no cache line. A record that would straddle the end is put at the start, behind a padding mark.

const HEAD = 0;
const TAIL = 32;
const RECORDS_OFFSET = 256;
const HEADER_BYTES = 12;
const PADDING = -1;

export const NO_PAYLOAD: Uint8Array = new Uint8Array(0);

/** `payload` is a view of the ring, valid until `release`. */
export type RecordHandler = (kind: number, slot: number, value: number, payload: Uint8Array) => void;

/** `capacity` is a power of two, and `position` a multiple of four. */
export function createRing(capacity: number, position = 0): SharedArrayBuffer {
  return emptyRing(new SharedArrayBuffer(RECORDS_OFFSET + capacity), position);
}

/** Only while no thread uses the ring. */
export function emptyRing(memory: SharedArrayBuffer, position = 0): SharedArrayBuffer {
  const positions = new Int32Array(memory);
  positions[HEAD] = positions[TAIL] = position;
  return memory;
}

function sizeOf(payloadLength: number): number {
  return (HEADER_BYTES + payloadLength + 3) & ~3;
}

abstract class RingEnd {
  protected readonly positions: Int32Array;
  protected readonly words: Int32Array;
  protected readonly bytes: Uint8Array;
  protected readonly capacity: number;
  protected position: number;

  constructor(protected readonly memory: SharedArrayBuffer) {
    this.positions = new Int32Array(memory, 0, RECORDS_OFFSET / 4);
    this.words = new Int32Array(memory, RECORDS_OFFSET);
    this.bytes = new Uint8Array(memory, RECORDS_OFFSET);
    this.capacity = this.bytes.length;
    this.position = Atomics.load(this.positions, HEAD);
  }
}

export class RingWriter extends RingEnd {
  #knownHead = this.position;

  /** Whether the reader has yet to release something that was published. */
  get unread(): boolean {
    return Atomics.load(this.positions, HEAD) !== Atomics.load(this.positions, TAIL);
  }

  /** Returns false when there is no room. The reader sees nothing until `publish`. */
  write(kind: number, slot: number, value: number, payload: Uint8Array): boolean {
    const size = sizeOf(payload.length);
    if (2 * size > this.capacity) throw new RangeError(`A record of ${size} bytes is over half the ring`);
    let at = this.position & (this.capacity - 1);
    const padding = at + size > this.capacity ? this.capacity - at : 0;
    if (!this.#hasRoom(padding + size)) return false;
    if (padding > 0) {
      this.words[at >> 2] = PADDING;
      at = 0;
    }
    this.words[at >> 2] = payload.length;
    this.words[(at >> 2) + 1] = kind | (slot << 16);
    this.words[(at >> 2) + 2] = value;
    if (payload.length > 0) this.bytes.set(payload, at + HEADER_BYTES);
    this.position = (this.position + padding + size) | 0;
    return true;
  }

  publish(): void {
    if (Atomics.exchange(this.positions, TAIL, this.position) === this.position) return;
    Atomics.notify(this.positions, TAIL);
  }

  #hasRoom(size: number): boolean {
    if (((this.position - this.#knownHead) | 0) + size <= this.capacity) return true;
    this.#knownHead = Atomics.load(this.positions, HEAD);
    return ((this.position - this.#knownHead) | 0) + size <= this.capacity;
  }
}

export class RingReader extends RingEnd {
  /** Hands over every record that was published before the call. */
  drain(handle: RecordHandler): void {
    const tail = Atomics.load(this.positions, TAIL);
    while (this.position !== tail) {
      const at = this.position & (this.capacity - 1);
      const length = this.words[at >> 2]!;
      this.position = (this.position + (length === PADDING ? this.capacity - at : sizeOf(length))) | 0;
      if (length === PADDING) continue;
      const address = this.words[(at >> 2) + 1]!;
      const start = RECORDS_OFFSET + at + HEADER_BYTES;
      const payload = length === 0 ? NO_PAYLOAD : new Uint8Array(this.memory, start, length);
      handle(address & 0xffff, address >>> 16, this.words[(at >> 2) + 2]! >>> 0, payload);
    }
  }

  /** Gives the room of the drained records back to the writer. */
  release(): void {
    Atomics.store(this.positions, HEAD, this.position);
  }

  /** Blocks the thread until there is a record, or for `timeoutMs`. */
  wait(timeoutMs: number): void {
    Atomics.wait(this.positions, TAIL, this.position, timeoutMs);
  }

  /** Settles when a record comes, or on `interrupt`. Undefined if one is there already. */
  whenWritten(): Promise<unknown> | undefined {
    const result = Atomics.waitAsync(this.positions, TAIL, this.position);
    return result.async ? result.value : undefined;
  }

  interrupt(): void {
    Atomics.notify(this.positions, TAIL);
  }
}
