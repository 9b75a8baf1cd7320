// Everything that the main thread and a worker say to each other. A record's slot names its link.

export const Kind = {
  // Either way.
  /** Bytes from or for the line; on a datagram line, one datagram. */
  lineBytes: 0,
  /** Value: credit for `lineBytes`. */
  lineCredit: 1,
  /** A client's message. To a worker, its value is the connection that it is meant for. */
  message: 2,
  /** Value: credit for `message`. */
  messageCredit: 3,
  /** A signal of the X.25 call leg in the value. */
  signal: 4,

  // To a worker.
  /** JSON: the link's spec. It starts disabled, with its line down. */
  add: 10,
  /** As `disable`, and answered by `removed` once the link has disconnected, or given up. */
  remove: 11,
  enable: 12,
  /** Value: how many milliseconds the link may spend on sending what it holds. */
  disable: 13,
  /** Brings up a link that would wait for its peer. */
  connect: 14,
  reset: 15,
  /** Value: 1 when the line is up. */
  line: 16,
  /** Value: 1 while there is a client. */
  client: 17,
  /** Value: 1 while someone traces. */
  tracing: 18,
  /** Answered by `details`. */
  inspect: 19,

  // From a worker.
  started: 30,
  /** JSON: the change. Value: how many times the link has come up on this worker. */
  state: 31,
  /** JSON: the fault, or null. */
  fault: 32,
  /** A frame as it was sent or received. Value: `TraceFlag`s. */
  trace: 33,
  /** A piece of JSON. Value: 1 on the last. */
  details: 34,
  removed: 35,
} as const;

export const TraceFlag = { sent: 1, dce: 2, extended: 4 } as const;

export function toJson(value: unknown): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(value));
}

export function fromJson<Value>(payload: Uint8Array): Value {
  return JSON.parse(new TextDecoder().decode(payload)) as Value;
}
