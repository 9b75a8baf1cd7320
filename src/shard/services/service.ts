import type { Role } from '../../lapb/frame.js';
import type { LinkContext } from '../context.js';

export interface ServiceContext extends LinkContext {
  /** Says that `deliver`, having refused, may be tried again. */
  resume(): void;
}

/** The part of a service that runs beside its link. */
export interface ShardService {
  /** Whether nothing waits to be sent. */
  readonly idle: boolean;
  /** The messages waiting, where the main thread does not know of them. */
  readonly held?: number;
  /** When to call `expire`. */
  readonly deadlineMs?: number;
  /** The next message for the peer. */
  next(): Uint8Array | undefined;
  /** `data` is valid only during the call. False makes the link busy. */
  deliver(data: Uint8Array): boolean;
  /** `connection` counts the times that the link has come up. */
  linkUp?(connection: number, role: Role): void;
  /** `unacknowledged`: the messages that the link had taken and has now lost. */
  linkDown(unacknowledged: number): void;
  /** A record from the service's other part, on the main thread. */
  take?(kind: number, value: number, payload: Uint8Array): void;
  expire?(): void;
  /** For `status LINK`. */
  details?(): unknown;
}
