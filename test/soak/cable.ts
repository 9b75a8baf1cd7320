import { Line, type LineEvents } from '../../src/lines/line.js';
import type { Random } from '../support/random.js';

const BYTES_ONLY = { framing: 'async', fcs: false } as const;
const PORT = { speed: 115_200, parity: 'none', stopBits: 1, flowControl: 'none', carrier: false } as const;

/** Between one gateway's pseudo-terminal and the other's serial port, which is a pseudo-terminal made here. */
export class Cable {
  /** The share of reads in which one bit is flipped. */
  noise = 0;
  readonly #near: Line;
  #far: Line | undefined;

  constructor(
    nearPath: string,
    private readonly farPath: string,
    private readonly random: Random,
  ) {
    this.#near = new Line(
      { type: 'serial', path: nearPath, ...BYTES_ONLY, ...PORT },
      this.#into(() => this.#far),
    );
    this.plug();
  }

  plug(): void {
    this.#far ??= new Line(
      { type: 'pty', path: this.farPath, ...BYTES_ONLY },
      this.#into(() => this.#near),
    );
  }

  /** The one gateway hears silence, and the other loses its device. */
  unplug(): void {
    void this.#far?.close();
    this.#far = undefined;
  }

  async close(): Promise<void> {
    this.unplug();
    await this.#near.close();
  }

  #into(other: () => Line | undefined): LineEvents {
    const ignore = () => {};
    const data = (bytes: Uint8Array) => {
      const { random } = this;
      if (random() < this.noise) bytes[Math.floor(random() * bytes.length)] ^= 1 << Math.floor(random() * 8);
      other()?.write(bytes);
    };
    return { up: ignore, down: ignore, written: ignore, data };
  }
}
