import { addScaled, dot, maxAbs } from "./vectors.js";

/** A small smooth function to minimise, of a few hundred unknowns at most. */
export interface Descent {
  /** Returns the value at `x` and overwrites `gradient`. */
  evaluate(x: Float64Array, gradient: Float64Array): number;
  /** A positive definite guess of the inverse Hessian, by rows. */
  readonly inverse: Float64Array;
  /** The search ends when no entry of the next step exceeds this. */
  readonly tolerance: number;
  /** No entry of a step exceeds this. */
  readonly longest: number;
}

/** BFGS needs about one step for each unknown, and these to reach the well. */
const SPARE_STEPS = 100;
/** A step that this many halvings do not mend has met rounding or a jump of the function. */
const HALVINGS = 6;

/** Overwrites `out` with a dense matrix, by rows, times `v`. */
export function applyDense(matrix: Float64Array, v: Float64Array, out: Float64Array): Float64Array {
  for (let i = 0, at = 0; i < out.length; i++) {
    let sum = 0;
    for (let j = 0; j < v.length; j++) sum += matrix[at++] * v[j];
    out[i] = sum;
  }
  return out;
}

/** The inverse of a dense symmetric matrix, by rows. Nothing unless it is positive definite. */
export function invertDefinite(matrix: Float64Array): Float64Array | undefined {
  const size = Math.sqrt(matrix.length);
  const a = matrix.slice();
  for (let k = 0; k < size; k++) {
    const pivot = a[k * size + k];
    if (!(pivot > 0)) return undefined;
    a[k * size + k] = 1;
    for (let j = 0; j < size; j++) a[k * size + j] /= pivot;
    for (let i = 0; i < size; i++) {
      if (i === k) continue;
      const factor = a[i * size + k];
      a[i * size + k] = 0;
      for (let j = 0; j < size; j++) a[i * size + j] -= factor * a[k * size + j];
    }
  }
  return a;
}

/**
 * Moves `x` to a minimum by BFGS, and leaves its gradient in `gradient`. The last call of `evaluate` is at that `x`.
 * Returns the value there, and the largest entry of the step that would come next.
 */
export function descend(
  problem: Descent,
  x: Float64Array,
  gradient: Float64Array,
): [value: number, left: number] {
  const size = x.length;
  const step = new Float64Array(size);
  let value = problem.evaluate(x, gradient);
  let left = maxAbs(applyDense(problem.inverse, gradient, step));
  if (!(left > problem.tolerance)) return [value, left];
  const inverse = problem.inverse.slice();
  const [start, before, product] = [x.slice(), x.slice(), x.slice()];
  for (let count = 0; count < 2 * size + SPARE_STEPS && left > problem.tolerance; count++) {
    start.set(x);
    before.set(gradient);
    const slope = dot(before, step);
    let length = Math.min(1, problem.longest / left);
    for (let halvings = 0; ; halvings++, length /= 2) {
      x.set(start);
      if (halvings > HALVINGS) return [problem.evaluate(x, gradient), left];
      addScaled(x, -length, step);
      const next = problem.evaluate(x, gradient);
      // Near the minimum the values differ by rounding alone, and the slope must judge.
      if (next < value || Math.abs(dot(gradient, step)) < 0.9 * slope) {
        value = next;
        break;
      }
    }
    addScaled(before, -1, gradient);
    const curvature = length * dot(before, step);
    if (curvature > 0) {
      applyDense(inverse, before, product);
      const weight = (length * length * (1 + dot(before, product) / curvature)) / curvature;
      for (let i = 0; i < size; i++)
        for (let j = 0; j < size; j++)
          inverse[i * size + j] +=
            weight * step[i] * step[j] - (length * (step[i] * product[j] + product[i] * step[j])) / curvature;
    }
    left = maxAbs(applyDense(inverse, gradient, step));
  }
  return [value, left];
}
