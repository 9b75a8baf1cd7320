// `events: true`, for one client: each message starts with its type, and the connection outlives the link's.
//
// A disconnect event is a fence. The client's data is discarded from then until it answers with a connect,
// so the count in the event tells it exactly where to carry on. A connect may say how many fences the client
// has seen, and then cannot lift a later one that it crossed.
import { RECORD_COST } from '../../shared-memory/credit.js';
import { NO_PAYLOAD } from '../../shared-memory/ring.js';
import type { ServicePort } from '../service.js';
import type { Client } from './client.js';
import type { Uplink } from './uplink.js';

const [DATA, CONNECT, DISCONNECT] = [0, 1, 2];

/** Data that may wait for the link to come up. One message more, and all of it is discarded behind a fence. */
const MAX_EARLY_BYTES = 256 * 1024;
/** A client with so much unread is not listening, and further events would pile up without end. */
const MAX_BACKLOG_BYTES = 4 * 1024 * 1024;

/** No credit covers these requests, so they need a limit of their own. */
const MAX_REQUESTS_PER_SECOND = 1000;

export class EventDialogue {
  #fenced = false;
  #fences = 0;
  #requested: number | undefined;
  #requests = { count: 0, untilMs: 0 };
  #early: Uint8Array[] = [];
  #earlyBytes = 0;
  #acknowledged = 0;
  /** Where this client's messages start among those of the connection. An earlier client's may precede them. */
  #firstIndex = Infinity;

  constructor(
    private readonly client: Client,
    private readonly uplink: Uplink,
    private readonly port: ServicePort,
  ) {
    if (uplink.isUp) this.#tell(CONNECT, NO_PAYLOAD);
    else this.#fence();
  }

  take(message: Uint8Array): void {
    const type = message[0];
    if (type === DATA) return this.#takeData(message.subarray(1));
    if (type !== CONNECT && type !== DISCONNECT) {
      return this.client.refuse(
        'With events, a message starts with 0 (data), 1 (connect) or 2 (disconnect).',
      );
    }
    if (type === CONNECT && message.length === 5 && Buffer.from(message).readUInt32BE(1) !== this.#fences)
      return;
    this.#fenced = type === DISCONNECT;
    // A link that waits has to be asked again once an attempt has failed.
    if (type !== this.#requested || (type === CONNECT && !this.uplink.isUp)) this.#request(type);
  }

  linkUp(): void {
    this.#tell(CONNECT, NO_PAYLOAD);
    for (const data of this.#early.splice(0)) this.#send(data);
    this.#earlyBytes = 0;
  }

  linkDown(acknowledged: number): void {
    this.#acknowledged += Math.max(0, acknowledged - this.#firstIndex);
    this.#firstIndex = Infinity;
    this.#fence();
  }

  finish(): void {
    this.#dropEarly();
    this.port.release();
  }

  #request(type: number): void {
    const nowMs = performance.now();
    if (nowMs >= this.#requests.untilMs) this.#requests = { count: 0, untilMs: nowMs + 1000 };
    if (++this.#requests.count > MAX_REQUESTS_PER_SECOND) {
      return this.client.refuse(
        `More than ${MAX_REQUESTS_PER_SECOND} connects and disconnects came in a second.`,
      );
    }
    this.#requested = type;
    if (type === CONNECT) return this.port.connect();
    this.#dropEarly();
    this.port.hold();
  }

  #takeData(data: Uint8Array): void {
    if (this.#fenced) return this.port.discard(1);
    if (this.uplink.isUp) return this.#send(data);
    this.#early.push(new Uint8Array(data));
    this.#earlyBytes += data.length + RECORD_COST;
    if (this.#earlyBytes > MAX_EARLY_BYTES) this.#fence();
  }

  #send(data: Uint8Array): void {
    this.#firstIndex = Math.min(this.#firstIndex, this.uplink.handed);
    this.uplink.send(data);
  }

  #fence(): void {
    this.#fenced = true;
    this.#fences++;
    this.#dropEarly();
    const count = Buffer.alloc(4);
    count.writeUInt32BE(this.#acknowledged >>> 0);
    this.#tell(DISCONNECT, count);
  }

  #dropEarly(): void {
    this.port.discard(this.#early.splice(0).length);
    this.#earlyBytes = 0;
  }

  #tell(type: number, payload: Uint8Array): void {
    if (this.client.backlogBytes > MAX_BACKLOG_BYTES) this.client.dismiss();
    if (!this.client.left) this.client.send(payload, type);
  }
}
