import { Line, type LineEvents } from '../lines/line.js';
import { type DemoLine, pathsOf } from './plan.js';

/** A noisy line flips a bit about this often, each way. */
const NOISE_EVERY_MS = 1500;
/** On a slow host the clock alone would strike every try to recover. */
const SPARED_AFTER_NOISE = 5;
/** Anything shorter holds no I frame, and losing it would show less. */
const SHORTEST_VICTIM_BYTES = 32;
/** A dying line works for a few seconds, and is then cut for the rest of the cycle. */
const CYCLE_MS = 20_000;
const WORKING_MS = 3000;

const below = (limit: number): number => Math.floor(Math.random() * limit);

/** Joins the gateway's pseudo-terminal to its far end's, and does the damage. */
export class Cable {
  readonly #near: Line;
  readonly #far: Line;
  /** When the line first carried a message. */
  #inUseSinceMs: number | undefined;

  constructor(
    folder: string,
    private readonly line: DemoLine,
  ) {
    const { near, far } = pathsOf(folder, line);
    const bytesOnly = { framing: 'async', fcs: false } as const;
    const port = {
      speed: line.speed,
      parity: 'none',
      stopBits: 1,
      flowControl: 'none',
      carrier: false,
    } as const;
    this.#near = new Line(
      { type: 'serial', path: near, ...bytesOnly, ...port },
      this.#into(() => this.#far),
    );
    this.#far = new Line(
      { type: 'pty', path: far, ...bytesOnly },
      this.#into(() => this.#near),
    );
  }

  async laid(): Promise<void> {
    await Promise.all([this.#near.tried, this.#far.tried]);
  }

  async close(): Promise<void> {
    await Promise.all([this.#near.close(), this.#far.close()]);
  }

  #into(other: () => Line): LineEvents {
    const ignore = (): void => {};
    let nextNoiseMs = 0;
    let toSpare = 0;
    const data = (bytes: Uint8Array): void => {
      const { trouble } = this.line;
      const nowMs = performance.now();
      const holdsMessage = bytes.length >= SHORTEST_VICTIM_BYTES;
      if (holdsMessage) this.#inUseSinceMs ??= nowMs;
      if (trouble === 'dying' && (nowMs - (this.#inUseSinceMs ?? nowMs)) % CYCLE_MS > WORKING_MS) return;
      if (trouble === 'noisy' && holdsMessage && toSpare-- <= 0 && nowMs >= nextNoiseMs) {
        bytes[below(bytes.length)]! ^= 1 << below(8);
        toSpare = SPARED_AFTER_NOISE;
        nextNoiseMs = nowMs + NOISE_EVERY_MS * (0.5 + Math.random());
      }
      other().write(bytes);
    };
    return { up: ignore, down: ignore, written: ignore, data };
  }
}
