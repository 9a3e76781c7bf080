import type { SparseMatrix } from "@optatc/core";

/** Whether nearly every run of `width` rows reaches the same nodes, as the components of a vector field do. */
function isInterleaved({ size, rowStart, columns }: SparseMatrix, width: number): boolean {
  if (size % width !== 0) return false;
  let mismatches = 0;
  for (let row = 0; row < size; row++) {
    if (row % width === 0) continue;
    const sameFirst =
      Math.floor(columns[rowStart[row]] / width) === Math.floor(columns[rowStart[row - 1]] / width);
    const sameLast =
      Math.floor(columns[rowStart[row + 1] - 1] / width) === Math.floor(columns[rowStart[row] - 1] / width);
    if (!sameFirst || !sameLast) mismatches++;
  }
  return mismatches < size / 20;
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
