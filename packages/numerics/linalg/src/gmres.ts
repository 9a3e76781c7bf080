import type { LinearMap } from "@optatc/core";
import { addScaled, dot, rescale } from "./vectors.js";

const MAX_STEPS = 150;

/** Flexible GMRES without restarts. It returns its best solution, which an outer Newton iteration judges. */
export function gmres(
  apply: LinearMap,
  precondition: (vector: Float64Array) => Float64Array,
  rhs: Float64Array,
  tolerance: number,
): Float64Array {
  // In the form of generalised conjugate residuals: the images of the directions are kept orthonormal.
  const solution = new Float64Array(rhs.length);
  const residual = rhs.slice();
  const target = tolerance ** 2 * dot(rhs, rhs);
  const kept: { direction: Float64Array; image: Float64Array }[] = [];
  while (kept.length < MAX_STEPS && dot(residual, residual) > target) {
    const direction = precondition(residual);
    const image = new Float64Array(rhs.length);
    apply(direction, image);
    for (const earlier of kept) {
      const share = dot(image, earlier.image);
      addScaled(image, -share, earlier.image);
      addScaled(direction, -share, earlier.direction);
    }
    const scale = 1 / Math.sqrt(dot(image, image));
    if (!Number.isFinite(scale)) break;
    kept.push({ direction: rescale(direction, scale), image: rescale(image, scale) });
    const length = dot(residual, image);
    addScaled(solution, length, direction);
    addScaled(residual, -length, image);
  }
  return solution;
}
