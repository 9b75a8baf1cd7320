// Turns an M-bit sequence into one framed message. A `raw` stream has no messages, so nothing of it is held.
import type { MessageFraming } from '../../config/model.js';
import { Gatherer } from '../../framing/buffers.js';
import { longestMessage, messageHeaderLength, writeMessageHeader } from '../../framing/messages.js';
import { MAX_MESSAGE_BYTES } from '../../x25/limits.js';
import type { Payload } from '../../x25/packet.js';

export class MessageJoiner {
  readonly limit: number;
  readonly carriesQBit: boolean;
  readonly #gathered: Gatherer;

  constructor(private readonly framing: MessageFraming) {
    this.limit = Math.min(MAX_MESSAGE_BYTES, longestMessage(framing));
    this.carriesQBit = framing === 'rbp';
    this.#gathered = new Gatherer(this.limit);
  }

  hasRoomFor({ data }: Payload): boolean {
    return this.#gathered.length + data.length <= this.limit;
  }

  /** What to write now, if anything. */
  add({ data, more, qualified }: Payload): Uint8Array | undefined {
    if (this.framing === 'raw') return data;
    const gathered = this.#gathered;
    if (more) return void gathered.append(data);
    const start = messageHeaderLength(this.framing);
    const length = gathered.length + data.length;
    const record = Buffer.allocUnsafe(start + length);
    writeMessageHeader(this.framing, length, record, 0, qualified);
    record.set(data, start + gathered.length);
    record.set(gathered.bytes.subarray(0, gathered.release()), start);
    return record;
  }

  /** Drops a message that will never be finished, and says how long it was. */
  abandon(): number {
    return this.#gathered.release();
  }
}
