// The control socket: one request a connection, as a line of JSON, answered by lines of JSON.
import type { Changes } from '../gateway/gateway.js';
import type { LinkReport } from '../gateway/report.js';
import type { X25Details } from '../shard/services/x25.js';
import type { LinkDetails } from '../shard/spec.js';

export const LINK_ACTIONS = ['up', 'down', 'reset'] as const;
export type LinkAction = (typeof LINK_ACTIONS)[number];

export type Request =
  | { readonly command: 'status'; readonly link?: string }
  | { readonly command: 'trace'; readonly link: string }
  | { readonly command: 'link'; readonly link: string; readonly action: LinkAction }
  | { readonly command: 'reload' };

export interface StatusReply {
  /** Asked for by name, a link has its inner state too. */
  readonly links: readonly (LinkReport &
    Partial<Omit<LinkDetails, 'role' | 'modulo' | 'service'>> & { readonly x25?: X25Details })[];
}

/** The first reply to `trace`. `TraceRecord`s and `TraceGap`s follow. */
export interface TraceStart {
  readonly multilink: boolean;
  readonly service: string;
}

export interface TraceRecord {
  readonly atMs: number;
  /** `TraceFlag`s. */
  readonly flags: number;
  readonly hex: string;
}

/** Stands for the frames that a slow tracer has missed. */
export interface TraceGap {
  readonly dropped: number;
}

/** `errors` is empty if, and only if, `changes` is there. */
export interface ReloadReply {
  readonly changes?: Changes;
  readonly errors: readonly string[];
  readonly warnings: readonly string[];
}

const MAX_REQUEST_BYTES = 4096;

function parse(line: string): Request | { error: string } {
  let fields: Partial<Record<'command' | 'link' | 'action', unknown>>;
  try {
    fields = Object(JSON.parse(line));
  } catch {
    return { error: 'The request is not JSON.' };
  }
  const { command, link } = fields;
  const action = LINK_ACTIONS.find((known) => known === fields.action);
  if (command === 'reload' || (command === 'status' && link === undefined)) return { command };
  if (typeof link === 'string' && (command === 'status' || command === 'trace')) return { command, link };
  if (typeof link === 'string' && command === 'link' && action) return { command, link, action };
  return { error: 'The request is not one that this gateway knows.' };
}

/** Gathers a request from bytes split anywhere. */
export class RequestReader {
  #bytes = Buffer.alloc(0);

  /** Undefined while there is more to come. */
  take(bytes: Uint8Array): Request | { error: string } | undefined {
    this.#bytes = Buffer.concat(
      [this.#bytes, bytes],
      Math.min(this.#bytes.length + bytes.length, MAX_REQUEST_BYTES),
    );
    const end = this.#bytes.indexOf('\n');
    if (end >= 0) return parse(this.#bytes.toString('utf8', 0, end));
    if (this.#bytes.length < MAX_REQUEST_BYTES) return undefined;
    return { error: `The request is longer than ${MAX_REQUEST_BYTES} bytes.` };
  }
}
