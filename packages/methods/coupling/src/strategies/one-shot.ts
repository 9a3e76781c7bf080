import {
  InputError,
  type LinearMap,
  type LinearSolver,
  type NewtonSystem,
  type Preconditioner,
} from "@optatc/core";
import { addScaled, dot, gmres, multiply } from "@optatc/linalg";
import { hasSettled } from "@optatc/search";
import type { State } from "../models/nodes.js";
import type { Objective } from "../models/objective.js";
import { scoped } from "../models/scope.js";
import { checkFits, kindFor } from "../models/subproblem.js";
import type { System } from "../models/system.js";
import { Lagrangian } from "./lagrangian.js";
import { EXACT, type NewtonSettings } from "./newton.js";

/** The most unknowns of a saddle-point system in one, two and three dimensions; its factors grow fast. */
const MAX_UNKNOWNS = [Infinity, 1_000_000, 150_000];
/** GMRES aims at the first relative residual. One above the second would make a short step look like convergence. */
const [WANTED, USABLE] = [1e-10, 1e-3];

/** What the one-shot strategy needs. */
export interface OneShotSettings extends NewtonSettings {
  /** The user's preconditioner, which may know the saddle-point system. */
  readonly preconditioner?: Preconditioner;
}

type StepSolver = (system: NewtonSystem) => Promise<Float64Array>;

function byFactors(solver: LinearSolver, size: number): StepSolver {
  const kind = kindFor(solver, "symmetric-indefinite");
  if (!kind) {
    throw new InputError(
      `The one-shot system is indefinite, and ${solver.name} takes only positive definite matrices. Use solver.strategy = "reduced", or the supernodal backend.`,
    );
  }
  checkFits(solver, size);
  return ({ matrix, rhs, blocks }) =>
    scoped(async (scope) => scope.own(await solver.factorize(matrix, kind, blocks)).solve(rhs));
}

function byGmres(
  name: string,
  prepare: NonNullable<Preconditioner["prepareSystem"]>,
  { monitor }: NewtonSettings,
): StepSolver {
  return ({ matrix, rhs, blocks }) =>
    scoped(async (scope) => {
      const inverse = scope.own(await prepare(matrix, blocks));
      const apply: LinearMap = (vector, out) => multiply(matrix, vector, out);
      const step = gmres(apply, (residual) => inverse.solve(residual).slice(), rhs, WANTED);
      const left = new Float64Array(rhs.length);
      apply(step, left);
      addScaled(left, -1, rhs);
      const share = Math.sqrt(dot(left, left) / dot(rhs, rhs));
      if (share > USABLE)
        monitor.fail(
          `GMRES with the preconditioner ${name} left ${share.toPrecision(2)} of the saddle-point system's residual`,
          "Its prepareSystem must come closer to the inverse",
        );
      return step;
    });
}

/** The paper's one-shot method: Newton on the Lagrangian. It moves `state`, and returns the number of steps and the last system. */
export async function solveOneShot(
  system: System,
  objective: Objective,
  state: State,
  settings: OneShotSettings,
): Promise<{ iterations: number; last: NewtonSystem }> {
  const { solver, preconditioner, maxIterations, monitor } = settings;
  const lagrangian = new Lagrangian(system, objective, state);
  const prepare = preconditioner?.prepareSystem?.bind(preconditioner);
  const own = preconditioner && prepare && byGmres(preconditioner.name, prepare, settings);
  const solve = own ?? byFactors(solver, lagrangian.size);
  const limit = MAX_UNKNOWNS[system.mesh.lattice.dimension - 1];
  if (lagrangian.size > limit)
    throw new InputError(
      `The one-shot system would have ${lagrangian.size} unknowns; the limit is ${limit}. Use solver.strategy = "reduced", or a smaller r_core.`,
    );
  monitor.use(
    "coupling",
    own ? { solver: "gmres", preconditioner: preconditioner.name } : { solver: solver.name },
  );
  for (let iterations = 1, previous = 0; iterations <= maxIterations; iterations++) {
    const newton = lagrangian.linearize();
    const step = await solve(newton);
    const strain = lagrangian.advance(step);
    await monitor.step("coupling", strain);
    if (hasSettled(strain, previous, EXACT)) return { iterations, last: { ...newton, step } };
    if (strain > 1) break;
    previous = strain;
  }
  return monitor.fail(
    "The one-shot method did not converge",
    'Try solver.strategy = "reduced", or more solver.max_iterations',
  );
}
