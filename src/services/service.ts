import type { LimitedLog } from '../log/limited.js';

/** A link, as its service sees it. */
export interface ServicePort {
  readonly log: LimitedLog;
  /** How many messages the peer has acknowledged, ever. */
  readonly acknowledged: number;
  /** Sends a record to the service's other part, on the worker. */
  send(kind: number, value?: number, payload?: Uint8Array): void;
  /** Runs `task` once the worker's present batch of records is through, while their payloads are still valid. */
  afterBatch(task: () => void): void;
  discard(count: number): void;
  /** Takes the link down, once it has sent what it holds, and keeps it down. */
  hold(): void;
  release(): void;
  /** Brings the link up even if it would wait for its peer. */
  connect(): void;
}

/** The part of a service that owns descriptors. */
export interface Service {
  /** Where it listens, once it is open. */
  readonly address?: string;
  readonly hasClient?: boolean;
  open?(): Promise<void>;
  /** The worker's part is new, and knows nothing of what was sent before. */
  workerReplaced?(): void;
  /** `connection` counts the times that the link has come up. */
  linkUp?(connection: number): void;
  /** Also when the worker has died. */
  linkDown?(): void;
  /** A record from the worker's part. `payload` is valid until the batch ends. */
  take?(kind: number, value: number, payload: Uint8Array): void;
  /** Comes after the last `linkDown`. */
  close?(): Promise<void>;
}
