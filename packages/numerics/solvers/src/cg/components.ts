import type { SparseMatrix } from "@optatc/core";

/**
 * Whether the unknowns are a field of vectors with `width` components. Translating the other components then puts no
 * force on a row away from the boundary, whereas in a scalar problem the same couplings all pull one way.
 */
function isInterleaved({ size, rowStart, columns, values }: SparseMatrix, width: number): boolean {
  if (size % width !== 0) return false;
  let balanced = 0;
  for (let row = 0; row < size; row++) {
    let sum = 0;
    let magnitude = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (columns[k] % width === row % width) continue;
      sum += values[k];
      magnitude += Math.abs(values[k]);
    }
    if (Math.abs(sum) < 1e-6 * magnitude) balanced++;
  }
  return balanced > size / 3;
}

/**
 * Drops the couplings between different components if the unknowns look like a field of 2- or 3-vectors.
 * What is left is positive definite if the matrix is. For elasticity it is one Laplace-like matrix a component,
 * which suits scalar multigrid and, by Korn's inequality, is spectrally close to the whole.
 */
export function separateComponents(matrix: SparseMatrix): SparseMatrix {
  const width = [3, 2].find((candidate) => isInterleaved(matrix, candidate));
  if (!width) return matrix;
  const { size } = matrix;
  const rowStart = new Int32Array(size + 1);
  const columns = new Int32Array(matrix.rowStart[size]);
  const values = new Float64Array(matrix.rowStart[size]);
  for (let row = 0, count = 0; row < size; row++) {
    for (let k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; k++) {
      if (matrix.columns[k] % width !== row % width) continue;
      columns[count] = matrix.columns[k];
      values[count++] = matrix.values[k];
    }
    rowStart[row + 1] = count;
  }
  return { size, rowStart, columns, values };
}
