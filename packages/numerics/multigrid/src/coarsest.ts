import type { SparseMatrix } from "@optatc/core";

/** A pivot below this fraction of its diagonal entry is rounding error. */
const NEGLIGIBLE = 1e-14;

/**
 * The inverse of the Cholesky factor of a small matrix, so that solving is two products.
 * A pivot lost to rounding is replaced by its diagonal entry, which keeps the result positive definite.
 */
export function inverseCholesky(matrix: SparseMatrix): SparseMatrix {
  const { size } = matrix;
  const rowStart = Int32Array.from({ length: size + 1 }, (_, row) => (row * (row + 1)) / 2);
  const columns = new Int32Array(rowStart[size]);
  const factor = new Float64Array(rowStart[size]);
  const values = new Float64Array(rowStart[size]);
  for (let row = 0; row < size; row++) {
    const start = rowStart[row];
    for (let k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; k++) {
      if (matrix.columns[k] <= row) factor[start + matrix.columns[k]] = matrix.values[k];
    }
    const diagonal = Math.abs(factor[start + row]) || 1;
    for (let column = 0; column <= row; column++) {
      const other = rowStart[column];
      let sum = factor[start + column];
      for (let k = 0; k < column; k++) sum -= factor[start + k] * factor[other + k];
      columns[start + column] = column;
      if (column < row) {
        const entry = (factor[start + column] = sum * values[other + column]);
        for (let k = 0; k <= column; k++) values[start + k] -= entry * values[other + k];
      } else {
        const inverse = 1 / Math.sqrt(sum > NEGLIGIBLE * diagonal ? sum : diagonal);
        for (let k = 0; k < row; k++) values[start + k] *= inverse;
        values[start + row] = inverse;
      }
    }
  }
  return { size, rowStart, columns, values };
}
