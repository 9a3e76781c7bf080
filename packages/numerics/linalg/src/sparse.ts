import type { SparseMatrix } from "@optatc/core";

/** Overwrites `out` with `matrix` times `vector`, which holds `width` interleaved right-hand sides. */
export function multiply(matrix: SparseMatrix, vector: Float64Array, out: Float64Array, width = 1): void {
  const { size, rowStart, columns, values } = matrix;
  for (let row = 0; row < size; row++) {
    for (let c = 0; c < width; c++) {
      let sum = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
        sum += values[k] * vector[width * columns[k] + c];
      out[width * row + c] = sum;
    }
  }
}

/** The transpose of a matrix that has `columnCount` columns. */
export function transpose(matrix: SparseMatrix, columnCount = matrix.size): SparseMatrix {
  const count = matrix.rowStart[matrix.size];
  const rowStart = new Int32Array(columnCount + 1);
  for (let k = 0; k < count; k++) rowStart[matrix.columns[k] + 1]++;
  for (let row = 0; row < columnCount; row++) rowStart[row + 1] += rowStart[row];
  const next = rowStart.slice(0, columnCount);
  const columns = new Int32Array(count);
  const values = new Float64Array(count);
  for (let row = 0; row < matrix.size; row++) {
    for (let k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; k++) {
      const slot = next[matrix.columns[k]]++;
      columns[slot] = row;
      values[slot] = matrix.values[k];
    }
  }
  return { size: columnCount, rowStart, columns, values };
}

/** Builds a matrix row by row, summing the entries of a row that share a column. */
export class RowBuilder {
  private readonly starts: number[] = [0];
  private columns: Int32Array = new Int32Array(1024);
  private values: Float64Array = new Float64Array(1024);
  private count = 0;
  private readonly sums: Float64Array;
  private readonly lastRow: Int32Array;

  constructor(columnCount: number) {
    this.sums = new Float64Array(columnCount);
    this.lastRow = new Int32Array(columnCount);
  }

  /** Adds to an entry of the current row. */
  add(column: number, value: number): void {
    if (this.lastRow[column] === this.starts.length) {
      this.sums[column] += value;
      return;
    }
    if (this.count === this.columns.length) {
      this.columns = enlarged(this.columns, new Int32Array(2 * this.count));
      this.values = enlarged(this.values, new Float64Array(2 * this.count));
    }
    this.lastRow[column] = this.starts.length;
    this.sums[column] = value;
    this.columns[this.count++] = column;
  }

  /** Closes the current row and opens the next. */
  endRow(): void {
    const { columns, values, sums, count } = this;
    const start = this.starts[this.starts.length - 1];
    sortRange(columns, start, count);
    for (let k = start; k < count; k++) values[k] = sums[columns[k]];
    this.starts.push(count);
  }

  /** The rows closed so far. */
  build(): SparseMatrix {
    return {
      size: this.starts.length - 1,
      rowStart: Int32Array.from(this.starts),
      columns: this.columns.slice(0, this.count),
      values: this.values.slice(0, this.count),
    };
  }
}

/** Copies an array into the start of a larger one, and returns that. */
export function enlarged<T extends Int32Array | Float64Array>(array: T, larger: T): T {
  larger.set(array);
  return larger;
}

/** Sorts `array` from `start` up to `end`, quickly when that range is short. */
export function sortRange(array: Int32Array, start: number, end: number): void {
  if (end - start > 40) return void array.subarray(start, end).sort();
  for (let k = start + 1; k < end; k++) {
    const value = array[k];
    let slot = k;
    for (; slot > start && array[slot - 1] > value; slot--) array[slot] = array[slot - 1];
    array[slot] = value;
  }
}

/** The product of two matrices, the second of which has `columnCount` columns. */
export function product(left: SparseMatrix, right: SparseMatrix, columnCount = right.size): SparseMatrix {
  const builder = new RowBuilder(columnCount);
  for (let row = 0; row < left.size; row++) {
    for (let k = left.rowStart[row]; k < left.rowStart[row + 1]; k++) {
      const middle = left.columns[k];
      const factor = left.values[k];
      for (let l = right.rowStart[middle]; l < right.rowStart[middle + 1]; l++) {
        builder.add(right.columns[l], factor * right.values[l]);
      }
    }
    builder.endRow();
  }
  return builder.build();
}

/** The square matrix made of the listed rows and columns, in the listed order. */
export function submatrix(matrix: SparseMatrix, indices: Int32Array): SparseMatrix {
  const position = new Int32Array(matrix.size).fill(-1);
  indices.forEach((index, k) => (position[index] = k));
  const builder = new RowBuilder(indices.length);
  for (const row of indices) {
    for (let k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; k++) {
      const column = position[matrix.columns[k]];
      if (column >= 0) builder.add(column, matrix.values[k]);
    }
    builder.endRow();
  }
  return builder.build();
}

/** Collects the entries of a square matrix in any order; those that coincide are summed. */
export class Triplets {
  private rows: Int32Array = new Int32Array(1024);
  private columns: Int32Array = new Int32Array(1024);
  private values: Float64Array = new Float64Array(1024);
  private count = 0;

  constructor(private readonly size: number) {}

  /** Adds `value` to one entry. */
  add(row: number, column: number, value: number): void {
    if (this.count === this.rows.length) {
      this.rows = enlarged(this.rows, new Int32Array(2 * this.count));
      this.columns = enlarged(this.columns, new Int32Array(2 * this.count));
      this.values = enlarged(this.values, new Float64Array(2 * this.count));
    }
    this.rows[this.count] = row;
    this.columns[this.count] = column;
    this.values[this.count++] = value;
  }

  /** The matrix of all entries added. */
  build(): SparseMatrix {
    const first = new Int32Array(this.size).fill(-1);
    const next = new Int32Array(this.count);
    for (let k = this.count - 1; k >= 0; k--) {
      next[k] = first[this.rows[k]];
      first[this.rows[k]] = k;
    }
    const builder = new RowBuilder(this.size);
    for (let row = 0; row < this.size; row++) {
      for (let k = first[row]; k >= 0; k = next[k]) builder.add(this.columns[k], this.values[k]);
      builder.endRow();
    }
    return builder.build();
  }
}
