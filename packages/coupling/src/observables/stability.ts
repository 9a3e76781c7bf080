import { addScaled, dot, rescale } from "@optatc/linalg";
import type { Subproblem } from "../models/subproblem.js";

/** A soft mode's share of a generic force on the core is far above this. */
const RESIDUAL = 1e-4;
const MAX_STEPS = 400;

/**
 * A direction in which the energy curves downward, or nothing at a local minimum. Conjugate gradients cannot
 * reduce the residual along such a mode without meeting negative curvature, so a generic load is solved for.
 * @param nodes - Where to put that load: the atoms that a defect can make unstable.
 */
export function softMode(
  problem: Subproblem,
  field: Float64Array,
  nodes: Int32Array,
): Float64Array | undefined {
  const { model, precondition } = problem.parts;
  const apply = model.linearize(field);
  const [residual, direction, work] = [0, 1, 2].map(() => new Float64Array(problem.size));
  // The numbers depend on nothing but their place in the list, so every run gives the same verdict.
  nodes.forEach((node, k) =>
    residual.set(
      [1, 2, 3].map((c) => Math.sin((3 * k + c) ** 2 * 0.618)),
      3 * node,
    ),
  );
  precondition(problem.mask(residual), direction);
  const first = dot(residual, direction);
  for (let step = 0, size = first; step < MAX_STEPS && size > RESIDUAL ** 2 * first; step++) {
    apply(direction, work);
    const curvature = dot(direction, problem.mask(work));
    if (curvature <= 0) return direction;
    addScaled(residual, -size / curvature, work);
    precondition(residual, work);
    const next = dot(residual, work);
    addScaled(rescale(direction, next / size), 1, work);
    size = next;
  }
  return undefined;
}

/** Moves `field` a little along a soft mode, to the lower side. */
export function nudge(problem: Subproblem, field: Float64Array, mode: Float64Array): void {
  const length = 0.05 / problem.parts.strain(mode);
  const [ahead, behind] = [length, -length].map((step) => {
    const trial = field.slice();
    addScaled(trial, step, mode);
    return problem.evaluate(trial, new Float64Array(field.length));
  });
  addScaled(field, ahead <= behind ? length : -length, mode);
}
