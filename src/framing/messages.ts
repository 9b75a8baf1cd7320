// How a client's byte stream is cut into messages. Every framing but `raw` is a run of records, each a
// header and a payload. Lengths (LL) are big-endian.
//
//   length    LL LL               counts the payload
//   rfc1006   03 00 LL LL         counts the header too
//   oftp      10 LL LL LL         counts the header too
//   rbp       D7 4A LL LL FF 00   counts the payload; flags FF: 01 the message goes on, 02 the Q bit
//
// Nothing marks the start of a record, so a stream cannot recover from a bad header.

import { Gatherer } from './buffers.js';

export type MessageFramingName = 'length' | 'rfc1006' | 'rbp' | 'oftp' | 'raw';

const LENGTH = -1;
const FLAGS = -2;
const MORE_FLAG = 0x01;
const QUALIFIED_FLAG = 0x02;

interface Layout {
  /** For each byte, its fixed value, or LENGTH or FLAGS. */
  readonly header: readonly number[];
  /** What the length counts besides the payload. */
  readonly overhead: number;
  readonly longest: number;
}

const LAYOUTS: Record<MessageFramingName, Layout> = {
  length: { header: [LENGTH, LENGTH], overhead: 0, longest: 0xffff },
  rfc1006: { header: [0x03, 0x00, LENGTH, LENGTH], overhead: 4, longest: 0xffff - 4 },
  oftp: { header: [0x10, LENGTH, LENGTH, LENGTH], overhead: 4, longest: 0xffffff - 4 },
  rbp: { header: [0xd7, 0x4a, LENGTH, LENGTH, FLAGS, 0x00], overhead: 0, longest: 0xffff },
  raw: { header: [], overhead: 0, longest: Infinity },
};

export function messageHeaderLength(framing: MessageFramingName): number {
  return LAYOUTS[framing].header.length;
}

/** The longest message that one header can announce: Infinity for `raw`. */
export function longestMessage(framing: MessageFramingName): number {
  return LAYOUTS[framing].longest;
}

/** Only `rbp` has a place for `qualified`, the Q bit of X.25. */
export function writeMessageHeader(
  framing: MessageFramingName,
  length: number,
  into: Uint8Array,
  offset: number,
  qualified = false,
): void {
  const { header, overhead, longest } = LAYOUTS[framing];
  if (length > longest) throw new RangeError(`${framing} framing cannot carry a message of ${length} bytes`);
  let unwritten = length + overhead;
  for (let index = header.length - 1; index >= 0; index--) {
    const field = header[index]!;
    if (field === LENGTH) {
      into[offset + index] = unwritten & 0xff;
      unwritten >>>= 8;
    } else if (field === FLAGS) {
      into[offset + index] = qualified ? QUALIFIED_FLAG : 0;
    } else {
      into[offset + index] = field;
    }
  }
}

/** The bytes are valid only during the call. */
export type MessageHandler = (message: Uint8Array, qualified: boolean) => void;

const hex = (byte: number): string => `0x${byte.toString(16).padStart(2, '0')}`;

export class MessageDecoder {
  readonly #framing: MessageFramingName;
  readonly #layout: Layout;
  readonly #onMessage: MessageHandler;
  readonly #gathered: Gatherer;
  #headerBytesSeen = 0;
  /** The length field as it arrives, and then how much of the payload is still to come. */
  #length = 0;
  #more = false;
  #qualified = false;
  #failure: string | undefined;

  constructor(framing: MessageFramingName, maxMessage: number, onMessage: MessageHandler) {
    if (!(maxMessage >= 1)) throw new RangeError(`maxMessage must be 1 or more, not ${maxMessage}`);
    this.#framing = framing;
    this.#layout = LAYOUTS[framing];
    this.#onMessage = onMessage;
    this.#gathered = new Gatherer(maxMessage);
  }

  /** Whether a message has begun and not ended. */
  get partial(): boolean {
    return this.#headerBytesSeen > 0 || this.#more;
  }

  /** Takes bytes split anywhere. Once the stream has gone wrong, returns why, now and on every later call. */
  decode(bytes: Uint8Array): string | undefined {
    const headerLength = this.#layout.header.length;
    if (headerLength === 0) return void this.#decodeRaw(bytes);
    let at = 0;
    while (this.#failure === undefined) {
      // A payload may be empty, so a whole header is acted on even when no byte follows it.
      if (this.#headerBytesSeen === headerLength) at = this.#takePayload(bytes, at);
      if (at === bytes.length) break;
      this.#failure = this.#takeHeaderByte(bytes[at++]!);
    }
    return this.#failure;
  }

  #decodeRaw(bytes: Uint8Array): void {
    const { limit } = this.#gathered;
    for (let at = 0; at < bytes.length; at += limit) this.#onMessage(bytes.subarray(at, at + limit), false);
  }

  #takeHeaderByte(byte: number): string | undefined {
    const { header } = this.#layout;
    const field = header[this.#headerBytesSeen++]!;
    if (field === LENGTH) {
      this.#length = (this.#length << 8) | byte;
      return header[this.#headerBytesSeen] === LENGTH ? undefined : this.#acceptLength();
    }
    if (field === FLAGS) {
      if (byte & ~(MORE_FLAG | QUALIFIED_FLAG)) return this.#badHeader(`its flags ${hex(byte)} are unknown`);
      this.#more = (byte & MORE_FLAG) !== 0;
      this.#qualified ||= (byte & QUALIFIED_FLAG) !== 0;
      return undefined;
    }
    if (byte === field) return undefined;
    return this.#badHeader(`byte ${this.#headerBytesSeen} is ${hex(byte)} and should be ${hex(field)}`);
  }

  #acceptLength(): string | undefined {
    const { overhead } = this.#layout;
    if (this.#length < overhead) {
      return this.#badHeader(`its length of ${this.#length} is less than the header's own ${overhead} bytes`);
    }
    this.#length -= overhead;
    const total = this.#gathered.length + this.#length;
    const { limit } = this.#gathered;
    if (total <= limit) return undefined;
    return `A message of ${this.#more ? 'at least ' : ''}${total} bytes is too long: the limit is ${limit}.`;
  }

  #badHeader(cause: string): string {
    return `Not a valid ${this.#framing} header: ${cause}.`;
  }

  /** Returns where it stopped. */
  #takePayload(bytes: Uint8Array, start: number): number {
    const gathered = this.#gathered;
    const piece = bytes.subarray(start, start + this.#length);
    this.#length -= piece.length;
    if (this.#length === 0) this.#headerBytesSeen = 0;

    if (this.partial) {
      gathered.append(piece);
    } else if (gathered.length === 0) {
      this.#deliver(piece);
    } else {
      gathered.append(piece);
      this.#deliver(gathered.bytes.subarray(0, gathered.release()));
    }
    return start + piece.length;
  }

  #deliver(message: Uint8Array): void {
    const qualified = this.#qualified;
    this.#qualified = false;
    this.#onMessage(message, qualified);
  }
}
