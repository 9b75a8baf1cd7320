/** One opening of a port or socket. When it fails, the line closes it and opens another. */
export interface Wire {
  /** `bytes` is valid only during the call. */
  write(bytes: Uint8Array): void;
  setReading(reading: boolean): void;
  /** The peer has long been silent, and the wire may be dead without knowing it. */
  doubt?(): void;
  /** Drops what was written and never read, where it would otherwise wait for the next reader. */
  dropUnread?(): void;
  close(): void | Promise<void>;
}

export interface WireEvents {
  /** Bytes can flow. */
  up(): void;
  /** They cannot for now, though the wire stays open: no carrier, or nobody has connected. */
  down(reason: string): void;
  failed(reason: string): void;
  /** Something is amiss, though bytes may flow. */
  warning?(text: string): void;
  /** `bytes` is valid only during the call. */
  data(bytes: Uint8Array): void;
  /** So many of the bytes given to `write` have left the process. */
  written(count: number): void;
}

/** One try at opening a wire. */
export interface Attempt {
  readonly signal: AbortSignal;
  /** The last wire failed as soon as it was open. */
  readonly wary: boolean;
}

/** What the line is told once the wire is open, and until it says otherwise. */
export interface Opened {
  readonly wire: Wire;
  /** Why it is not up yet. Absent: it is. */
  readonly waiting?: string;
}

export const NO_CARRIER = 'there is no carrier (DCD): check the modem and the cable, or set carrier: false';
