import { dot, rescale } from "./vectors.js";

/** An eigenvalue with its unit vector. */
export interface Eigenpair {
  readonly value: number;
  readonly vector: Float64Array;
}

/** Bisection narrows each eigenvalue to 2⁻⁴⁵ of the spectrum's width. */
const HALVINGS = 45;

/**
 * The eigenpairs of a symmetric tridiagonal matrix that lie under `bound`, least first, by Sturm's count and inverse iteration.
 * @param beside - Entry k couples rows k and k + 1. None may be zero.
 */
export function eigenpairsBelow(
  diagonal: readonly number[],
  beside: readonly number[],
  bound: number,
): Eigenpair[] {
  const size = diagonal.length;
  const pivots = new Float64Array(size);
  const countBelow = (shift: number): number => {
    let count = 0;
    for (let k = 0; k < size; k++) {
      pivots[k] = diagonal[k] - shift - (k > 0 ? beside[k - 1] ** 2 / pivots[k - 1] : 0) || 1e-100;
      if (pivots[k] < 0) count++;
    }
    return count;
  };
  const lowest = Math.min(
    ...diagonal.map((entry, k) => entry - Math.abs(beside[k - 1] ?? 0) - Math.abs(beside[k] ?? 0)),
  );
  return Array.from({ length: countBelow(bound) }, (_, index) => {
    let [low, high] = [lowest - (bound - lowest), bound];
    for (let k = 0; k < HALVINGS; k++)
      [low, high] = countBelow((low + high) / 2) > index ? [low, (low + high) / 2] : [(low + high) / 2, high];
    countBelow(low);
    const vector = new Float64Array(size).map((_, k) => 1 / (1 + k));
    for (let sweep = 0; sweep < 2; sweep++) {
      for (let k = 1; k < size; k++) vector[k] -= (beside[k - 1] * vector[k - 1]) / pivots[k - 1];
      for (let k = size - 1; k >= 0; k--)
        vector[k] = (vector[k] - (k + 1 < size ? beside[k] * vector[k + 1] : 0)) / pivots[k];
      rescale(vector, 1 / Math.sqrt(dot(vector, vector)));
    }
    return { value: low, vector };
  });
}
