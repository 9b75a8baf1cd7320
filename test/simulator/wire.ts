// One direction of a line in virtual time. It paces, delays and loses frames, and never reorders them.
import type { Random } from '../support/random.js';

/** A flag and the FCS cross the line with every frame. */
export const OVERHEAD_BYTES = 3;

/** Every one of these may be changed on a wire that is in use. */
export interface WireOptions {
  /** How long a byte occupies the line. */
  byteMs?: number;
  delayMs?: number;
  /** The share of frames that vanish: 1 cuts the wire. */
  lossRate?: number;
  /** A frame with a bit error arrives as bytes that fail their FCS. */
  bitErrorRate?: number;
}

export interface Transit {
  readonly bytes: Uint8Array;
  readonly arrivalMs: number;
  readonly corrupt: boolean;
  /** Which of its sender's connections it belongs to. */
  readonly connection: number;
}

export class Wire {
  byteMs = 0;
  delayMs = 10;
  lossRate = 0;
  bitErrorRate = 0;
  /** Loses the frames that a test picks. */
  loses?: (bytes: Uint8Array) => boolean;
  idleAtMs = 0;
  readonly inFlight: Transit[] = [];

  constructor(
    private readonly random: Random,
    options: WireOptions = {},
  ) {
    Object.assign(this, options);
  }

  get arrivalMs() {
    return this.inFlight[0]?.arrivalMs ?? Infinity;
  }

  send(bytes: Uint8Array, nowMs: number, connection = 0) {
    const length = bytes.length + OVERHEAD_BYTES;
    this.idleAtMs = Math.max(this.idleAtMs, nowMs) + length * this.byteMs;
    if (this.loses?.(bytes) || this.random() < this.lossRate) return;
    const corrupt = this.bitErrorRate > 0 && this.random() >= (1 - this.bitErrorRate) ** (8 * length);
    const arrivalMs = Math.max(this.idleAtMs + this.delayMs, this.inFlight.at(-1)?.arrivalMs ?? 0);
    this.inFlight.push({ bytes, arrivalMs, corrupt, connection });
  }
}
