/**
 * Rows of numbers in shared memory, one row a slot. Each cell has one writer and is read without asking.
 * A double counts exactly up to 2^53, and the main thread owns the memory, so counts outlive a worker.
 */
export class CounterTable {
  constructor(
    readonly columns: number,
    readonly memory: SharedArrayBuffer,
  ) {}

  static create(columns: number, rows: number): CounterTable {
    return new CounterTable(columns, new SharedArrayBuffer(rows * columns * Float64Array.BYTES_PER_ELEMENT));
  }

  row(slot: number): Float64Array {
    return new Float64Array(this.memory, slot * this.columns * Float64Array.BYTES_PER_ELEMENT, this.columns);
  }
}
