// Frames as words, so that one script serves every mode: "SABM P", "RR1 F", "I0,1 c aa".
// The number is N(R), after N(S) in an I frame. P and F are a command and a response with that bit set,
// c and r are the same with it clear, and the rest is the information field.
import { LAPB_DCE, LAPB_EXTENDED, LAPB_MLP } from '../../../src/index.js';

const SUPERVISORY = ['RR', 'RNR', 'REJ', 'SREJ'];
const STRANGER = 0x55;

/** Hex, and how often it repeats. */
export const dataOf = ([hex = '', times = '1']: string[]): Uint8Array =>
  Buffer.from(hex.repeat(Number(times)), 'hex');

export const wordsOf = (data: Uint8Array): string =>
  data.length === 1 ? Buffer.from(data).toString('hex') : `${data.length} bytes`;

export class Notation {
  readonly #extended: boolean;
  /** The address of the link under test, which its responses and its peer's commands bear. */
  readonly #own: number;
  readonly #peer: number;
  readonly #unnumbered: Record<string, number>;

  constructor(mode: number) {
    this.#extended = (mode & LAPB_EXTENDED) !== 0;
    const [dte, dce] = mode & LAPB_MLP ? [0x0f, 0x07] : [0x03, 0x01];
    [this.#own, this.#peer] = mode & LAPB_DCE ? [dce, dte] : [dte, dce];
    const [SABM, OTHER_SABM] = this.#extended ? [0x6f, 0x2f] : [0x2f, 0x6f];
    this.#unnumbered = { SABM, OTHER_SABM, DISC: 0x43, UA: 0x63, DM: 0x0f, FRMR: 0x87, UNDEFINED: 0xef };
  }

  /** A frame from the peer. In place of P, F, c or r, `stranger` is a poll to an address that is neither end's. */
  write(words: string): Uint8Array {
    const [name, kind, ...information] = words.split(' ');
    const address = kind === 'stranger' ? STRANGER : 'Pc'.includes(kind) ? this.#own : this.#peer;
    const control = this.#control(name, Number(!'cr'.includes(kind)));
    const frmrField = name === 'FRMR' ? [...Array(this.#extended ? 4 : 2).fill(0), 1] : [];
    return Uint8Array.of(address, ...control, ...frmrField, ...dataOf(information));
  }

  /** A frame from the link under test. */
  read(frame: Uint8Array): string {
    const { name, bit, rest } = this.#readControl(frame.subarray(1));
    const kind = { [this.#peer]: 'cP', [this.#own]: 'rF' }[frame[0]]?.[bit] ?? 'stranger';
    const information = name === 'FRMR' ? this.#readFrmr(rest) : rest.length > 0 ? wordsOf(rest) : '';
    return `${name} ${kind} ${information}`.trim();
  }

  #control(name: string, bit: number): number[] {
    if (name in this.#unnumbered) return [this.#unnumbered[name] | (bit << 4)];
    const [, type, ns, nr] = /^([A-Z]+)(?:(\d+),)?(\d+)$/.exec(name)!;
    const low = type === 'I' ? Number(ns) << 1 : (SUPERVISORY.indexOf(type) << 2) | 1;
    return this.#extended ? [low, (Number(nr) << 1) | bit] : [low | (bit << 4) | (Number(nr) << 5)];
  }

  #readControl(bytes: Uint8Array): { name: string; bit: number; rest: Uint8Array } {
    const [first, second] = bytes;
    if ((first & 3) === 3) {
      const name = Object.keys(this.#unnumbered).find((key) => this.#unnumbered[key] === (first & ~0x10));
      return { name: name ?? first.toString(16), bit: (first >> 4) & 1, rest: bytes.subarray(1) };
    }
    const [low, high] = this.#extended ? [first, second] : [first & 15, first >> 4];
    const type = low & 1 ? SUPERVISORY[low >> 2] : `I${low >> 1},`;
    return { name: `${type}${high >> 1}`, bit: high & 1, rest: bytes.subarray(this.#extended ? 2 : 1) };
  }

  /** The rejected frame, V(S), V(R) and the causes. */
  #readFrmr(field: Uint8Array): string {
    const [low, high] = this.#extended ? [field[2], field[3]] : [field[1] & 15, field[1] >> 4];
    const causes = [...'WXYZ'].filter((_, bit) => field.at(-1)! & (1 << bit)).join('');
    const rejected = `${this.#readControl(field).name} ${high & 1 ? 'response' : 'command'}`;
    return `(${rejected} ${low >> 1},${high >> 1} ${causes})`;
  }
}
