import type { SparseMatrix } from "@optatc/core";
import { RowBuilder, transpose } from "@optatc/linalg";

function hasSymmetricPattern({ size, rowStart, columns }: SparseMatrix): boolean {
  const next = rowStart.slice();
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) {
      const column = columns[k];
      if (next[column] === rowStart[column + 1] || columns[next[column]++] !== row) return false;
    }
  }
  return true;
}

/** The matrix, with explicit zeros added where only one of two mirror entries is stored. */
export function withSymmetricPattern(matrix: SparseMatrix): SparseMatrix {
  if (hasSymmetricPattern(matrix)) return matrix;
  const mirror = transpose(matrix);
  const builder = new RowBuilder(matrix.size);
  for (let row = 0; row < matrix.size; row++) {
    for (let k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; k++)
      builder.add(matrix.columns[k], matrix.values[k]);
    for (let k = mirror.rowStart[row]; k < mirror.rowStart[row + 1]; k++) builder.add(mirror.columns[k], 0);
    builder.endRow();
  }
  return builder.build();
}
