import { InputError, type Solution, type Study } from "@optatc/core";
import type { Problem } from "@optatc/defects";
import { heatRequestOf } from "../heat/request.js";
import { withHarmonic } from "../heat/states.js";
import { solve as solveInCrystal } from "../solve.js";
import { solveAlone, study as studyInCrystal, type StudyOptions } from "../study.js";
import { planarStudy } from "./study.js";

/** Solves a problem by each method, at each size or to a tolerance. If it fails after some runs, its error has them as `runs`. */
export async function study(problem: Problem, options: StudyOptions): Promise<Study> {
  const heat = heatRequestOf(problem, options);
  if (problem.planar) return planarStudy(problem, problem.planar, options, solveAlone);
  const found = await studyInCrystal(problem, options);
  return heat ? withHarmonic(found, problem, heat, options) : found;
}

/** Solves a problem at one size. It throws an `InputError` or a `ConvergenceError` rather than return a wrong state. */
export async function solve(
  problem: Problem,
  options: Parameters<typeof solveInCrystal>[1],
): Promise<Solution> {
  if (!problem.planar) return solveInCrystal(problem, options);
  if (options.start) throw new InputError("A planar defect is relaxed from its own starts. Leave out start.");
  const { runs } = await study(problem, {
    ...options,
    methods: [options.method ?? "auto"],
    tolerance: undefined,
  });
  return runs[0].solution;
}
