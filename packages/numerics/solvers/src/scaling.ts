import type { MatrixKind, SparseMatrix } from "@optatc/core";
import { transpose } from "@optatc/linalg";
import { positiveDiagonal, singular } from "./checks.js";

const MAX_SWEEPS = 30;

/** A matrix as diag(rowScales) * original * diag(columnScales). */
export interface ScaledMatrix extends SparseMatrix {
  readonly rowScales: Float64Array;
  readonly columnScales: Float64Array;
}

/** Whether a row or vertex has far more neighbours than the rest, as a mean constraint has. */
export function isDense(degree: number, size: number, edges: number): boolean {
  return (
    degree > 40 && degree > Math.min(10 * Math.sqrt(size), (10 * edges) / size) && degree * size > 3 * edges
  );
}

function scaled(matrix: SparseMatrix, rowScales: Float64Array, columnScales: Float64Array): ScaledMatrix {
  const { size, rowStart, columns } = matrix;
  const values = new Float64Array(rowStart[size]);
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
      values[k] = matrix.values[k] * rowScales[row] * columnScales[columns[k]];
  }
  return {
    size,
    rowStart: rowStart.slice(),
    columns: columns.slice(0, values.length),
    values,
    rowScales,
    columnScales,
  };
}

/**
 * The largest scaled entry of each row, but the sum for a dense row. Elimination adds up a dense row's entries,
 * and if each were near 1 the sums would soon dwarf every pivot.
 */
function rowNorms(
  { size, rowStart, columns, values }: SparseMatrix,
  rowScales: Float64Array,
  columnScales: Float64Array,
): Float64Array {
  const norms = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    let largest = 0;
    let sum = 0;
    for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) {
      const entry = Math.abs(values[k]) * columnScales[columns[k]];
      if (entry > largest) largest = entry;
      sum += entry;
    }
    if (largest === 0) throw singular();
    norms[row] =
      rowScales[row] * (isDense(rowStart[row + 1] - rowStart[row], size, rowStart[size]) ? sum : largest);
  }
  return norms;
}

/** Divides each scale by about the square root of its norm. Returns whether any changed. */
function adjust(scales: Float64Array, norms: Float64Array): boolean {
  let changed = false;
  for (let k = 0; k < scales.length; k++) {
    if (norms[k] >= 0.5 && norms[k] <= 2) continue;
    scales[k] *= 2 ** -Math.round(Math.log2(norms[k]) / 2);
    changed = true;
  }
  return changed;
}

/** Ruiz's scaling, by powers of two, to rows and columns of norm near 1. A symmetric kind stays symmetric. */
export function equilibrate(matrix: SparseMatrix, kind: MatrixKind): ScaledMatrix {
  const mirror = kind === "general" ? transpose(matrix) : undefined;
  const rowScales = new Float64Array(matrix.size).fill(1);
  const columnScales = mirror ? rowScales.slice() : rowScales;
  for (let sweep = 0, changed = true; changed && sweep < MAX_SWEEPS; sweep++) {
    const norms = rowNorms(matrix, rowScales, columnScales);
    changed = mirror !== undefined && adjust(columnScales, rowNorms(mirror, columnScales, rowScales));
    changed = adjust(rowScales, norms) || changed;
  }
  return scaled(matrix, rowScales, columnScales);
}

/** Scales a matrix that should be positive definite to a unit diagonal. */
export function toUnitDiagonal(matrix: SparseMatrix): ScaledMatrix {
  const scales = positiveDiagonal(matrix);
  for (let k = 0; k < scales.length; k++) scales[k] = 1 / Math.sqrt(scales[k]);
  return scaled(matrix, scales, scales);
}
