import type { Report } from './problem.js';
import type { Item } from './tree.js';

const misspelt = new WeakMap<Map<string, Item>, Set<string>>();

/**
 * A place in the file to report a problem at. Where a key was not written, its place is the one it inherits
 * from `defaults`, or else that of the map which lacks it.
 */
export class Place {
  constructor(
    readonly report: Report,
    readonly item: Item | undefined,
    readonly keyOffset: number,
    private readonly inherited?: Place,
  ) {}

  /** Whether the user wrote something here, right or wrong. */
  get written(): boolean {
    return this.item !== undefined;
  }

  get offset(): number {
    return typeof this.item?.value === 'string' ? this.item.offset : this.keyOffset;
  }

  get line(): number {
    return this.report.lineOf(this.offset);
  }

  /** A map's keys, in the file's order. */
  get keys(): string[] {
    return this.item?.value instanceof Map ? [...this.item.value.keys()] : [];
  }

  at(key: string | number): Place {
    const value = this.item?.value;
    // One value may stand for a list of one.
    if (typeof key === 'number' && !Array.isArray(value)) return this;
    const child = Array.isArray(value) ? value[Number(key)] : value instanceof Map && value.get(`${key}`);
    if (child) return new Place(this.report, child, child.keyOffset ?? child.offset);
    const inherited = this.inherited?.at(key);
    return inherited?.written ? inherited : new Place(this.report, undefined, this.keyOffset);
  }

  inheriting(defaults: Place): Place {
    return new Place(this.report, this.item, this.keyOffset, defaults);
  }

  error(message: string): undefined {
    this.report.add('error', this.offset, message);
  }

  keyError(message: string): undefined {
    this.report.add('error', this.keyOffset, message);
  }

  warn(message: string): void {
    this.report.add('warning', this.offset, message);
  }

  /** Reports a missing key, or choice of keys, unless it was written wrongly: that has been reported already. */
  lacks(keys: string | readonly string[], message: string): undefined {
    if (![keys].flat().some((key) => this.refused(key, undefined))) this.keyError(message);
  }

  /** Whether `key` was written here but gave no value, so that nothing should be concluded from its default. */
  refused(key: string, value: unknown): boolean {
    return value === undefined && (this.at(key).written || this.#excuses(key));
  }

  /** Notes that `key` was reported as misspelt here, so that it is not also reported as missing. */
  excuse(key: string): void {
    const map = this.item?.value;
    if (map instanceof Map) misspelt.set(map, (misspelt.get(map) ?? new Set()).add(key));
  }

  #excuses(key: string): boolean {
    const map = this.item?.value;
    if (map instanceof Map && misspelt.get(map)?.has(key)) return true;
    return this.inherited !== undefined && this.inherited.#excuses(key);
  }
}
