import type { Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";
import type { Load } from "../problem.js";

type Manufactured = NonNullable<Load["manufactured"]>;

/** The paper's exact solution, u = amplitude · x · (1 + |x|²)^(−γ/2), in any dimension. */
export function manufacturedSolution({ amplitude, gamma }: Manufactured): (position: Vector3) => Vector3 {
  return (x) => vec.scale(x, amplitude * (1 + vec.dot(x, x)) ** (-gamma / 2));
}

/** Writes its gradient to `out`, by rows, and returns that. */
export function manufacturedGradient(
  { amplitude, gamma }: Manufactured,
  x: Vector3,
  dimension: number,
  out: Float64Array,
): Float64Array {
  const base = 1 + vec.dot(x, x);
  const scale = amplitude * base ** (-gamma / 2);
  for (let i = 0; i < dimension; i++) {
    for (let j = 0; j < dimension; j++)
      out[3 * i + j] = scale * (Number(i === j) - (gamma * x[i] * x[j]) / base);
  }
  return out;
}
