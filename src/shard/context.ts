import type { LinkSpec } from './spec.js';

/** What the parts of a link on a worker share. */
export interface LinkContext {
  readonly spec: LinkSpec;
  readonly clock: { readonly nowMs: number };
  /** The link's row of the counter table. */
  readonly counters: Float64Array;
  /** Sends a record to the main thread. */
  send(kind: number, value?: number, payload?: Uint8Array): void;
}
