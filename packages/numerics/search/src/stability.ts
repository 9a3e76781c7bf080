import type { Equilibrium, Monitor } from "@optatc/core";
import { addScaled, dot, rescale } from "@optatc/linalg";
import { engage } from "./monitor.js";

/** A soft mode's share of a generic force on the core is far above this. */
const RESIDUAL = 1e-4;
/** A minimum takes 15 to 60 steps with multigrid, and a split edge dislocation about 150. */
const MAX_STEPS = 1000;
/** The strain of a step off a saddle: enough to leave it quickly, and too little to jump a barrier. */
const NUDGE = 0.05;
/**
 * Straining the bonds by ε changes their stiffness by up to this many times ε of the perfect crystal's. It is twice
 * the ratio of the third derivative to the second in close-packed metals.
 */
const ANHARMONICITY = 40;

/** The verdict on a stationary point. A minimum's `softest` is the least curvature that was met, over the preconditioner's. */
export type Stability =
  | { readonly kind: "minimum"; readonly softest: number }
  | { readonly kind: "saddle"; readonly mode: Float64Array }
  | { readonly kind: "unknown"; readonly reason: string };

/** The least eigenvalue of the Lanczos matrix of conjugate gradients, by bisection on the signs of its pivots. */
function leastRitzValue(steps: readonly { length: number; decay: number }[]): number {
  const isBelowAll = (value: number): boolean => {
    let excess = -value;
    return steps.every(({ length, decay }) => {
      const pivot = 1 / length + excess;
      excess = (decay * excess) / (length * pivot) - value;
      return pivot > 0;
    });
  };
  let [low, high] = [0, 1 / (steps[0]?.length ?? Infinity)];
  for (let k = 0; k < 30; k++)
    [low, high] = isBelowAll((low + high) / 2) ? [(low + high) / 2, high] : [low, (low + high) / 2];
  return low;
}

/**
 * Looks for a direction in which the energy curves downward. Conjugate gradients cannot reduce the residual along
 * such a mode without meeting negative curvature, so a generic load is solved for.
 * @param nodes - Where to put that load: free atoms that a defect can make unstable.
 */
export async function stabilityOf(
  problem: Equilibrium,
  field: Float64Array,
  nodes: Int32Array,
  monitor: Monitor,
): Promise<Stability> {
  const { precondition } = problem;
  await engage(precondition, monitor, "stability");
  const apply = problem.linearize(field);
  const [residual, direction, work] = [0, 1, 2].map(() => new Float64Array(problem.size));
  // The numbers depend on nothing but their place in the list, so every run gives the same verdict.
  nodes.forEach((node, k) =>
    residual.set(
      [1, 2, 3].map((c) => Math.sin((3 * k + c) ** 2 * 0.618)),
      3 * node,
    ),
  );
  precondition(residual, direction);
  const first = dot(residual, direction);
  let size = first;
  const steps: { length: number; decay: number }[] = [];
  for (let step = 0; step < MAX_STEPS && size > RESIDUAL ** 2 * first; step++) {
    apply(direction, work);
    const curvature = dot(direction, work);
    if (curvature <= 0) return { kind: "saddle", mode: direction };
    addScaled(residual, -size / curvature, work);
    precondition(residual, work);
    const next = dot(residual, work);
    addScaled(rescale(direction, next / size), 1, work);
    steps.push({ length: size / curvature, decay: next / size });
    size = next;
    await monitor.breathe();
  }
  if (size >= 0 && size <= RESIDUAL ** 2 * first)
    return { kind: "minimum", softest: leastRitzValue(steps) / problem.stiffness };
  const reason =
    size > 0
      ? `the search for a soft mode had not converged after ${MAX_STEPS} steps (residual ${Math.sqrt(size / first).toExponential(1)}), so the energy is nearly flat in some direction, or the preconditioner is poor`
      : "the search for a soft mode broke down on a Hessian that is not finite, or a preconditioner that is not positive";
  return { kind: "unknown", reason };
}

/** The verdict on a minimum after its bonds have been strained by up to so much. Nothing if that could undo its softest mode. */
export function survives(stability: Stability, strain: number): Stability | undefined {
  const softest = stability.kind === "minimum" ? stability.softest - ANHARMONICITY * strain : 0;
  return softest > 0 ? { kind: "minimum", softest } : undefined;
}

/** Moves `field` a little along a soft mode, to the lower side. */
export function nudge(problem: Equilibrium, field: Float64Array, mode: Float64Array): void {
  const length = NUDGE / problem.strain(mode);
  const [ahead, behind] = [length, -length].map((step) => {
    const trial = field.slice();
    addScaled(trial, step, mode);
    return problem.evaluate(trial, new Float64Array(field.length));
  });
  addScaled(field, ahead <= behind ? length : -length, mode);
}

/** A verdict in the layout of a solution. */
export function verdictOf(stability: Stability): { stable: boolean; stabilityUnknown?: string } {
  return {
    stable: stability.kind === "minimum",
    ...(stability.kind === "unknown" && { stabilityUnknown: stability.reason }),
  };
}
