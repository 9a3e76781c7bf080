import type { LinearSolver, Monitor, Search } from "@optatc/core";
import { addScaled, rescale } from "@optatc/linalg";
import { hasSettled, LONGEST_STEP, minimise } from "@optatc/search";
import type { Subproblem } from "../models/subproblem.js";
import { accelerationFor } from "./accelerate.js";

/** What a Newton iteration needs. */
export interface NewtonSettings {
  /** The linear solver. */
  readonly solver: LinearSolver;
  /** The most steps. */
  readonly maxIterations: number;
  /** Records the steps. */
  readonly monitor: Monitor;
  /** Leads a state to the stationary point that Newton's method then refines. Default: a descent to a minimum. */
  readonly search?: Search;
}

/** The strain of a step at which an equilibrium counts as exact. */
export const EXACT = 1e-12;

/** Brings `u` to equilibrium: downhill first, then by Newton's method. Returns the number of Newton steps. */
export async function equilibrate(
  problem: Subproblem,
  u: Float64Array,
  { solver, maxIterations, monitor, search = minimise }: NewtonSettings,
): Promise<number> {
  const acceleration = accelerationFor(problem, (metric) => [{ state: u, metric }]);
  await search(problem.equilibrium, u, acceleration.descent, monitor, "descent");
  for (let iteration = 1, previous = 0; iteration <= acceleration.limit(maxIterations); iteration++) {
    const residual = problem.residual(u);
    const step = await problem.solveOnce(u, residual, 1e-3, { solver, monitor }, "newton");
    acceleration.improve([rescale(step, -1)]);
    const strain = problem.parts.strain(step);
    addScaled(u, Math.min(1, LONGEST_STEP / strain), step);
    await monitor.step("newton", strain);
    if (hasSettled(strain, previous, acceleration.target(EXACT))) return iteration;
    previous = strain;
  }
  return monitor.fail(
    `Newton's method did not converge in ${maxIterations} steps`,
    "Try a larger r_core, or more solver.max_iterations",
  );
}
