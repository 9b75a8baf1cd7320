// Ways to look into a link that need its worker: live frames, and its inner state.
import type { LinkDetails } from '../shard/spec.js';
import { Kind, fromJson } from '../shared-memory/records.js';

export interface Tracer {
  /** `flags` are `TraceFlag`s. Returns false if it had no room for the frame. */
  frame(flags: number, bytes: Uint8Array): boolean;
  /** The link is no more. */
  end(): void;
}

export class Taps {
  droppedTraces = 0;
  readonly #tracers = new Set<Tracer>();
  #inspectors: ((details?: LinkDetails) => void)[] = [];
  #pieces: Uint8Array[] = [];

  constructor(private readonly send: (kind: number, value?: number) => void) {}

  /** Returns the way to stop. */
  trace(tracer: Tracer): () => void {
    this.#tracers.add(tracer);
    this.#tellWorker();
    return () => this.#tracers.delete(tracer) && this.#tellWorker();
  }

  inspect(): Promise<LinkDetails | undefined> {
    if (this.#inspectors.length === 0) this.send(Kind.inspect);
    return new Promise((resolve) => this.#inspectors.push(resolve));
  }

  take(kind: number, value: number, payload: Uint8Array): void {
    if (kind === Kind.trace) {
      for (const tracer of this.#tracers) if (!tracer.frame(value, payload)) this.droppedTraces++;
      return;
    }
    this.#pieces.push(new Uint8Array(payload));
    if (value === 1) this.#answer(fromJson(Buffer.concat(this.#pieces)));
  }

  /** The link is new on its worker. */
  attach(): void {
    this.#answer(undefined);
    this.#tellWorker();
  }

  close(): void {
    this.#answer(undefined);
    for (const tracer of this.#tracers) tracer.end();
    this.#tracers.clear();
  }

  #tellWorker(): void {
    this.send(Kind.tracing, Number(this.#tracers.size > 0));
  }

  #answer(details: LinkDetails | undefined): void {
    this.#pieces = [];
    for (const resolve of this.#inspectors.splice(0)) resolve(details);
  }
}
