// The service interface of the Linux LAPB module: eight functions on links that are known by a token.
import type { LapbCallbacks } from './callbacks.js';
import { type LapbClock, systemClock } from './clock.js';
import { LAPB_BADTOKEN, LAPB_NOMEM, LAPB_OK, type LapbCode } from './constants.js';
import { type LapbParms, isWhole } from './parms.js';
import { Registration, type Shared } from './registration.js';
import { Scheduler } from './scheduler.js';

export interface LapbOptions {
  /** By default, real time. */
  readonly clock?: LapbClock;
  /** How many tokens may be registered at once. By default, any number. */
  readonly maxLinks?: number;
  /** How many messages of one link may wait for room in its window. By default 4096. */
  readonly maxQueued?: number;
  /** The longest information field in bytes, sent or received. By default 4100. */
  readonly maxPayload?: number;
}

export type LapbParmsResult =
  { status: typeof LAPB_OK; parms: LapbParms } | { status: typeof LAPB_BADTOKEN; parms: undefined };

export class LapbModule<Token = unknown> {
  readonly #links = new Map<Token, Registration<Token>>();
  readonly #maxLinks: number;
  readonly #shared: Shared;

  /** Throws if an option is invalid. */
  constructor({
    clock = systemClock,
    maxLinks = Infinity,
    maxQueued = 4096,
    maxPayload = 4100,
  }: LapbOptions = {}) {
    for (const method of ['now', 'setTimeout', 'clearTimeout'] as const) {
      if (typeof clock[method] !== 'function') throw new TypeError(`clock.${method} must be a function`);
    }
    if (maxLinks !== Infinity) requireWhole('maxLinks', maxLinks, 0);
    requireWhole('maxQueued', maxQueued, 1);
    requireWhole('maxPayload', maxPayload, 1);
    this.#maxLinks = maxLinks;
    this.#shared = { scheduler: new Scheduler(), clock, maxQueued, maxPayload };
  }

  /** Makes a disconnected DTE with the default parameters. */
  register(token: Token, callbacks?: LapbCallbacks<Token> | null): LapbCode {
    if (this.#links.has(token)) return LAPB_BADTOKEN;
    if (this.#links.size >= this.#maxLinks) return LAPB_NOMEM;
    this.#links.set(token, new Registration(token, callbacks ?? {}, this.#shared));
    return LAPB_OK;
  }

  /** Abandons the link: no further frame, callback or timer. */
  unregister(token: Token): LapbCode {
    return this.#call(token, (link) => {
      this.#links.delete(token);
      link.close();
      return LAPB_OK;
    });
  }

  getParms(token: Token): LapbParmsResult {
    const link = this.#links.get(token);
    return link ? { status: LAPB_OK, parms: link.getParms() } : { status: LAPB_BADTOKEN, parms: undefined };
  }

  /** A parameter that is left out keeps its value. After `LAPB_INVALUE` nothing has changed. */
  setParms(token: Token, parms: Partial<LapbParms>): LapbCode {
    return this.#call(token, (link) => link.setParms(parms));
  }

  connectRequest(token: Token): LapbCode {
    return this.#call(token, (link) => link.connect());
  }

  /** Data that the peer has not acknowledged is discarded. */
  disconnectRequest(token: Token): LapbCode {
    return this.#call(token, (link) => link.disconnect());
  }

  /** Queues one message. With `LAPB_OK` the array is the module's. */
  dataRequest(token: Token, data: Uint8Array): LapbCode {
    return this.#call(token, (link) => link.send(data));
  }

  /** Takes a frame from the line, from its address on and without FCS. With `LAPB_OK` the array is the module's. */
  dataReceived(token: Token, frame: Uint8Array): LapbCode {
    return this.#call(token, (link) => link.receive(frame));
  }

  #call(token: Token, request: (link: Registration<Token>) => LapbCode): LapbCode {
    const link = this.#links.get(token);
    if (!link) return LAPB_BADTOKEN;
    const code = request(link);
    this.#shared.scheduler.run(link);
    return code;
  }
}

function requireWhole(name: string, value: number, least: number): void {
  if (!isWhole(value, least)) throw new RangeError(`${name} must be a whole number, ${least} or more`);
}
