import { InputError, type Study } from "@optatc/core";
import { meshOf, peierlsStress, solve, study, type StudyOptions } from "@optatc/studies";
import type { Crystal } from "@optatc/lattice";
import type { PeierlsResult } from "@optatc/results";
import type { Experiment } from "./input/types.js";
import { stressScale } from "./load/crystal.js";
import { buildProblem } from "./load/problem.js";

/**
 * Raises the stress on a dislocation in steps, each from the solution before, to the given value or until the
 * core moves. A tolerance chooses the radius at zero stress.
 */
export async function raiseStress(
  input: Experiment,
  crystal: Crystal,
  request: StudyOptions,
): Promise<Study & { peierls?: PeierlsResult }> {
  const { load, defect = [], body } = input;
  const [line] = defect.filter(({ kind }) => kind === "dislocation");
  const { methods: [method, ...others] = [], coreRadius, referenceCoreRadius, ...settings } = request;
  if (others.length > 0 || [coreRadius].flat().length > 1 || referenceCoreRadius) {
    throw new InputError(
      "A stress that is raised in steps takes one method.kind, one method.r_core and no method.reference_r_core. Use optatc sweep for several.",
    );
  }
  if (request.adapt || request.indicators)
    throw new InputError(
      "A stress that is raised in steps keeps one mesh. Leave out method.adapt and method.indicators.",
    );
  if (body && load?.kind === "peierls")
    throw new InputError("The Peierls stress is that of the infinite crystal. Remove the body.");
  const problem = buildProblem(input, crystal, 0);
  const mesh = meshOf(problem, request, request.methods ?? []);
  const unloaded = await study(problem, request);
  let { solution } = unloaded.runs[unloaded.runs.length - 1];
  const options = { ...settings, method, mesh, coreRadius: solution.coreRadius };

  if (load?.kind === "peierls") {
    const scale = stressScale(crystal);
    const found = await peierlsStress(
      crystal,
      { ...line, burgers: line.burgers ?? [] },
      {
        ...options,
        start: solution,
        step: load.step && load.step / scale,
        precision: load.precision,
        maxStress: load.max_stress && load.max_stress / scale,
      },
    );
    const peierls = {
      stress: found.stress * scale,
      lower: found.lower * scale,
      upper: found.upper * scale,
      steps: found.steps.map(({ stress, corePosition, moved }) => ({
        stress: stress * scale,
        ...(corePosition && { core_position: corePosition }),
        moved,
      })),
    };
    return { ...unloaded, runs: [{ solution: found.solution }], peierls };
  }
  const steps = (load?.kind === "stress" && load.steps) || 1;
  for (let step = 1; step <= steps; step++)
    solution = await solve(buildProblem(input, crystal, step / steps), { ...options, start: solution });
  return { ...unloaded, runs: [{ solution }] };
}
