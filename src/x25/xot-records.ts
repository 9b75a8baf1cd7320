// XOT's framing (RFC 1613): before each packet, a version of zero and the packet's length, two bytes each.
import { NO_BYTES, join } from './bytes.js';
import { MAX_PACKET_BYTES } from './limits.js';

const HEADER_BYTES = 4;

export function encodeXotRecord(packet: Uint8Array): Uint8Array {
  return join([0, 0, packet.length >> 8, packet.length & 0xff], packet);
}

export class XotDecoder {
  /** Why the stream cannot be read any further. */
  error: string | undefined;
  #rest = NO_BYTES;

  /** The packets that this chunk completes, up to any bad header. Each is a copy. */
  push(chunk: Uint8Array): Uint8Array[] {
    const packets: Uint8Array[] = [];
    const bytes = this.#rest.length > 0 ? join(this.#rest, chunk) : chunk;
    let at = 0;
    while (!this.error && at + HEADER_BYTES <= bytes.length) {
      const version = (bytes[at]! << 8) | bytes[at + 1]!;
      const length = (bytes[at + 2]! << 8) | bytes[at + 3]!;
      const end = at + HEADER_BYTES + length;
      if (version !== 0) this.error = `the XOT header has version ${version}, not 0`;
      else if (length < 3 || length > MAX_PACKET_BYTES) {
        this.error = `the XOT header has length ${length}, not 3 to ${MAX_PACKET_BYTES}`;
      } else if (end > bytes.length) break;
      else {
        packets.push(new Uint8Array(bytes.subarray(at + HEADER_BYTES, end)));
        at = end;
      }
    }
    this.#rest = this.error || at === bytes.length ? NO_BYTES : new Uint8Array(bytes.subarray(at));
    return packets;
  }
}
