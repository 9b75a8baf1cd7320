// A link's user that sends numbered messages, and holds the link to the delivery promise at every call.
import type { StateChange } from '../../src/lapb/user.js';
import type { User } from './end.js';
import { Pair, type PairOptions } from './pair.js';

const numberOf = (message: Uint8Array) => message[0] | (message[1] << 8) | (message[2] << 16);

export function fail(problem: string): never {
  throw new Error(problem);
}

export class Client implements User {
  peer: Client = this;
  /** Messages that the link has yet to take. */
  waiting = 0;
  /** At least 4. */
  size = 16;
  /** Messages that it takes before it is busy. */
  room = Infinity;
  taken = 0;
  confirmed = 0;
  discarded = 0;
  delivered = 0;
  /** Told of a gap, or of an acknowledgement without a delivery: what two connections taken for one can cause. */
  onLoss: (problem: string) => void = fail;
  readonly #has = new Set<number>();
  /** The first message of each connection. */
  readonly #firsts = new Set([0]);
  #last = -1;
  #isFresh = true;

  /** Taken by the link, and neither acknowledged nor discarded. */
  get held() {
    return this.taken - this.confirmed - this.discarded;
  }

  get isDrained() {
    return this.waiting === 0 && this.held === 0;
  }

  next() {
    if (this.waiting === 0) return undefined;
    this.waiting--;
    const number = this.taken++;
    const message = new Uint8Array(this.size).fill(number + this.size);
    message.set([number, number >> 8, number >> 16]);
    return message;
  }

  deliver(data: Uint8Array) {
    if (this.room === 0) return false;
    this.room--;
    const number = numberOf(data);
    if (number >= this.peer.taken || data.at(-1) !== ((number + data.length) & 0xff)) {
      this.onLoss(`message ${number} is not one that was sent`);
      return true;
    }
    if (this.#has.has(number)) fail(`message ${number} came twice`);
    const follows = this.#isFresh ? this.peer.#firsts.has(number) : number === this.#last + 1;
    if (!follows || number < this.#last) this.onLoss(`message ${number} came after ${this.#last}`);
    this.#has.add(number);
    this.#last = number;
    this.#isFresh = false;
    this.delivered++;
    return true;
  }

  acknowledged(message: Uint8Array) {
    const number = numberOf(message);
    if (number !== this.taken - this.held) fail(`message ${number} was acknowledged out of turn`);
    if (!this.peer.#has.has(number)) this.onLoss(`message ${number} was acknowledged and not delivered`);
    this.confirmed++;
  }

  changed({ ended, discarded }: StateChange) {
    const lost = ended ? this.held : 0;
    if (discarded !== lost) fail(`${discarded} messages were counted as discarded, and ${lost} were`);
    if (!ended) return;
    this.discarded += discarded;
    this.#firsts.add(this.taken);
    this.#isFresh = true;
  }
}

/** A pair with a client at each end, not yet started. */
export function pairWithClients(options: PairOptions = {}) {
  const clients = [new Client(), new Client()] as const;
  [clients[0].peer, clients[1].peer] = [clients[1], clients[0]];
  const pair = new Pair(clients, options);
  return { pair, a: pair.a, b: pair.b, clients, clientA: clients[0], clientB: clients[1] };
}
