import { Line, type LineEvents } from '../lines/line.js';
import { type DemoLine, pathsOf } from './plan.js';

const BYTE_ERROR_RATE = 4e-4;
/** A dying line works for a few seconds, and is then cut for the rest of the cycle. */
const CYCLE_MS = 20_000;
const WORKING_MS = 4000;

/** Joins the gateway's pseudo-terminal to its far end's, and does the damage. */
export class Cable {
  readonly #near: Line;
  readonly #far: Line;
  readonly #laidMs = performance.now();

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
    return { up: ignore, down: ignore, written: ignore, data: (bytes) => this.#carry(bytes, other()) };
  }

  #carry(bytes: Uint8Array, to: Line): void {
    const { trouble } = this.line;
    if (trouble === 'dying' && (performance.now() - this.#laidMs) % CYCLE_MS > WORKING_MS) return;
    if (trouble === 'noisy' && Math.random() < bytes.length * BYTE_ERROR_RATE) {
      bytes[Math.floor(Math.random() * bytes.length)]! ^= 1 << Math.floor(Math.random() * 8);
    }
    to.write(bytes);
  }
}
