/** The inner product of two arrays of equal length. */
export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** Adds `factor` times `source` to `target`. */
export function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  for (let k = 0; k < target.length; k++) target[k] += factor * source[k];
}

/** Multiplies `target` by `factor` in place and returns it. */
export function rescale(target: Float64Array, factor: number): Float64Array {
  for (let k = 0; k < target.length; k++) target[k] *= factor;
  return target;
}

/** The largest absolute value, or NaN if there is one. */
export function maxAbs(values: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) largest = Math.max(largest, Math.abs(values[k]));
  return largest;
}

/** A running total that keeps its rounding error (Kahan), for the energies of very many atoms. */
export class Total {
  /** The sum so far. */
  value = 0;
  private lost = 0;

  /** Adds a term. */
  add(term: number): void {
    const corrected = term - this.lost;
    const sum = this.value + corrected;
    this.lost = sum - this.value - corrected;
    this.value = sum;
  }
}
