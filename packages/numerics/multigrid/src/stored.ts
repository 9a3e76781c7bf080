import type { SparseMatrix } from "@optatc/core";
import { Arena, KernelModule, partsFor } from "@optatc/kernels";
import { binary, type Name } from "./generated/multigrid.js";

/** The kernels of `assembly/multigrid.ts`. */
export const kernels = new KernelModule<Name>(binary);

/** A matrix whose arrays are in an arena. The columns of a row may be in any order. */
export type StoredMatrix = SparseMatrix;

/** The number of entries. */
export function entryCount(matrix: SparseMatrix): number {
  return matrix.rowStart[matrix.size];
}

/** The matrix as kernels take it. */
export function fields(matrix: StoredMatrix): [number, Int32Array, Int32Array, Float64Array] {
  return [matrix.size, matrix.rowStart, matrix.columns, matrix.values];
}

/** Copies a matrix into an arena. */
export function store(arena: Arena, matrix: SparseMatrix): StoredMatrix {
  const count = entryCount(matrix);
  return {
    size: matrix.size,
    rowStart: arena.integers(matrix.rowStart),
    columns: arena.integers(matrix.columns.subarray(0, count)),
    values: arena.doubles(matrix.values.subarray(0, count)),
  };
}

/** Overwrites `out` with `matrix` times `width` interleaved vectors. Both arrays are in an arena. */
export function multiplyStored(
  matrix: StoredMatrix,
  width: number,
  vector: Float64Array,
  out: Float64Array,
): void {
  kernels.parallel("multiply", partsFor(width * entryCount(matrix)), width, ...fields(matrix), vector, out);
}

/** The length of one thread's dense row, padded so that threads share no cache line. */
export function strideFor(columnCount: number): number {
  return columnCount + 32;
}

/** The product of two matrices, the second of which has `columnCount` columns. */
export function productStored(
  arena: Arena,
  left: StoredMatrix,
  right: StoredMatrix,
  columnCount: number,
): StoredMatrix {
  const scratch = new Arena();
  const { size } = left;
  const parts = partsFor(4 * entryCount(left));
  const stride = strideFor(columnCount);
  const marks = scratch.integers(parts * stride);
  const rowStart = arena.integers(size + 1);
  const patterns = [left.rowStart, left.columns, right.rowStart, right.columns];
  kernels.parallel("countProduct", parts, size, ...patterns, rowStart, marks, stride);
  const count = kernels.call("accumulate", size, rowStart);
  const result = { size, rowStart, columns: arena.integers(count), values: arena.doubles(count) };
  const work = [marks, scratch.integers(parts * stride), scratch.doubles(parts * stride), stride];
  kernels.parallel(
    "fillProduct",
    parts,
    ...fields(left),
    ...fields(right).slice(1),
    ...fields(result).slice(1),
    ...work,
  );
  scratch.dispose();
  return result;
}

/** The transpose of a matrix that has `columnCount` columns. */
export function transposeStored(arena: Arena, matrix: StoredMatrix, columnCount: number): StoredMatrix {
  const count = entryCount(matrix);
  const result = {
    size: columnCount,
    rowStart: arena.integers(columnCount + 2),
    columns: arena.integers(count),
    values: arena.doubles(count),
  };
  kernels.call("transpose", ...fields(matrix), ...fields(result));
  return result;
}
