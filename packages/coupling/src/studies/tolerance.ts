import { InputError } from "@optatc/core";
import type { Coupling } from "../methods/coupling.js";
import type { Problem } from "../problem.js";
import { Layout } from "../regions/layout.js";
import { estimateSize, interactions, leastAtomisticRadius, MAX_NODES } from "../regions/sizes.js";
import type { Run, Slopes, Solution } from "../solution.js";
import { fieldOf, solveTo } from "../solve.js";
import { measureErrors } from "./errors.js";
import type { StudyOptions } from "./study.js";

/** Estimates are this many times what the known rate gives. */
const SAFETY = 2;
/** A corrected energy is never trusted beyond this share of its correction. */
const CORRECTION_SHARE = 0.1;
/** Nor beyond this share of the energy per atom: the precision of the Green's function and of the sums. */
const PRECISION = 5e-8;
/** The least and the most that the number of unknowns grows from one run to the next. */
const GROWTH = [1.7, 8];
/** Iteration error changes a corrected energy only to second order. */
const ACCURACY = 0.2;

function energyOf(solution: Solution): number {
  return solution.formationEnergy ?? solution.relaxationEnergy ?? 0;
}

/** Adds the error estimates that the runs before it allow. */
export function withEstimate(solution: Solution, earlier: readonly Run[], rates: Slopes): Run {
  const previous = earlier.findLast((run) => 1.2 * run.solution.dof < solution.dof);
  const { latticeCorrection } = solution;
  if (!previous) return { solution };
  const remainder = (rate?: number): number =>
    rate === undefined ? NaN : 1 / ((solution.dof / previous.solution.dof) ** -rate - 1);
  const change = Math.abs(energyOf(solution) - energyOf(previous.solution));
  const energy = Math.max(
    SAFETY * change * remainder(rates.energy),
    CORRECTION_SHARE * Math.abs(latticeCorrection ?? 0),
    PRECISION * Math.abs(energyOf(solution)),
  );
  const strain = solution.core
    ? 1.2 *
      measureErrors(fieldOf(previous.solution), fieldOf(solution)).energyNorm *
      remainder(rates.energyNorm)
    : NaN;
  return {
    solution,
    ...(energy >= 0 && { energyErrorEstimate: energy }),
    ...(strain >= 0 && { strainErrorEstimate: strain }),
  };
}

/** Grows the regions from run to run, appending to `runs`, until the estimate meets the tolerance. False if the size limit comes first. */
export async function refineTo(
  problem: Problem,
  options: StudyOptions & { method: Coupling; tolerance: number },
  rates: Slopes,
  runs: Run[],
): Promise<boolean> {
  const { tolerance } = options;
  if (!(tolerance > 0)) throw new InputError(`method.tolerance is ${tolerance}. Give a positive number.`);
  const layout = new Layout(problem);
  const { dimension } = layout.crystal.lattice;
  const rate = (problem.dislocation ? rates.energyNorm : rates.energy) ?? -1;
  let coreRadius = Math.max(1.5 * layout.edge, interactions(layout).reach);
  for (;;) {
    const resolution = { ...options, coreRadius: Number(coreRadius.toPrecision(3)) };
    if (runs.length > 0 && estimateSize(layout, resolution).nodes > MAX_NODES) return false;
    const run = withEstimate(
      await solveTo(problem, { ...resolution, start: runs.at(-1)?.solution }, ACCURACY),
      runs,
      rates,
    );
    runs.push(run);
    const estimate = problem.dislocation ? run.strainErrorEstimate : run.energyErrorEstimate;
    if (estimate !== undefined && estimate <= tolerance) return true;
    const growth = Math.max(
      GROWTH[0],
      Math.min(GROWTH[1], ((0.7 * tolerance) / (estimate ?? tolerance)) ** (1 / rate)),
    );
    const wanted = leastAtomisticRadius(layout, coreRadius) * growth ** (1 / dimension);
    while (leastAtomisticRadius(layout, coreRadius) < wanted) coreRadius *= 1.02;
  }
}
