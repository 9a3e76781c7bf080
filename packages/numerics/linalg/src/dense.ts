/** A symmetric 3 × 3 matrix is stored as six numbers, in Voigt's order. These are their row and column. */
export const VOIGT: readonly (readonly [number, number])[] = [
  [0, 0],
  [1, 1],
  [2, 2],
  [1, 2],
  [0, 2],
  [0, 1],
];

/** The smallest eigenvalue of the leading `size` × `size` block of a symmetric matrix in Voigt's order. */
export function smallestEigenvalue(m: Float64Array, size: number): number {
  if (size === 1) return m[0];
  if (size === 2) return (m[0] + m[1]) / 2 - Math.hypot((m[0] - m[1]) / 2, m[5]);
  const mean = (m[0] + m[1] + m[2]) / 3;
  const a = m[0] - mean;
  const b = m[1] - mean;
  const c = m[2] - mean;
  const spread = Math.sqrt((a * a + b * b + c * c + 2 * (m[3] * m[3] + m[4] * m[4] + m[5] * m[5])) / 6);
  if (spread === 0) return mean;
  const determinant =
    a * b * c + 2 * m[3] * m[4] * m[5] - a * m[3] * m[3] - b * m[4] * m[4] - c * m[5] * m[5];
  const cosine = Math.max(-1, Math.min(1, determinant / (2 * spread ** 3)));
  return mean + 2 * spread * Math.cos((Math.acos(cosine) + 2 * Math.PI) / 3);
}

/** Solves a small dense system by elimination with row pivoting. */
export function solveDense(matrix: readonly (readonly number[])[], right: readonly number[]): number[] {
  const size = right.length;
  const rows = matrix.map((row, k) => [...row, right[k]]);
  for (let k = 0; k < size; k++) {
    for (let i = k + 1; i < size; i++)
      if (Math.abs(rows[i][k]) > Math.abs(rows[k][k])) [rows[i], rows[k]] = [rows[k], rows[i]];
    for (let i = 0; i < size; i++) {
      const factor = i === k ? 0 : rows[i][k] / rows[k][k];
      for (let j = k; j <= size; j++) rows[i][j] -= factor * rows[k][j];
    }
  }
  return rows.map((row, k) => row[size] / row[k]);
}
