import { InputError } from "@optatc/core";
import { solve, study, type Resolution, type SolverOptions, type Study } from "@optatc/coupling";
import type { Crystal } from "@optatc/lattice";
import type { Experiment } from "./experiment/types.js";
import type { StudyOptions } from "./library.js";
import { buildProblem } from "./load/problem.js";
import type { PeierlsResult } from "./result.js";

/**
 * Raises the stress on a dislocation in steps, each from the solution before, to the given value or until the
 * core moves. A tolerance chooses the radius at zero stress.
 */
export async function raiseStress(
  input: Experiment,
  crystal: Crystal,
  request: StudyOptions,
  settings: Omit<Resolution, "coreRadius"> & SolverOptions,
): Promise<Study & { peierls?: PeierlsResult }> {
  const [method, ...others] = request.methods ?? [];
  if (others.length > 0 || [request.coreRadius].flat().length > 1 || request.referenceCoreRadius) {
    throw new InputError(
      "A stress that is raised in steps takes one method.kind, one method.r_core and no method.reference_r_core. Use optatc sweep for several.",
    );
  }
  const unloaded = await study(buildProblem(input, crystal, 0), { ...settings, ...request });
  let { solution } = unloaded.runs[unloaded.runs.length - 1];
  const options = { ...settings, method, coreRadius: solution.coreRadius };
  const steps = (input.load?.kind === "stress" && input.load.steps) || 1;
  for (let step = 1; step <= steps; step++)
    solution = await solve(buildProblem(input, crystal, step / steps), { ...options, start: solution });
  return { ...unloaded, runs: [{ solution }], slopes: {} };
}
