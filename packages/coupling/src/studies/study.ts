import { InputError } from "@optatc/core";
import type { Coupling } from "../methods/coupling.js";
import { resolveMethod } from "../methods/index.js";
import { manufacturedSolution } from "../models/manufactured.js";
import type { Problem, Resolution, SolverOptions } from "../problem.js";
import { Layout } from "../regions/layout.js";
import { checkSize, decayRate, grade } from "../regions/sizes.js";
import type { Run, Slopes, Solution, Study } from "../solution.js";
import { fieldOf, solve } from "../solve.js";
import { measureErrors } from "./errors.js";
import { energyPrecision, withEstimate } from "./estimate.js";
import { refineTo } from "./tolerance.js";

/** Options of {@link study}. */
export interface StudyOptions extends Omit<Resolution, "coreRadius">, SolverOptions {
  /** Names of {@link METHOD_NAMES}, or your own methods. Default: `optimization`. */
  readonly methods?: readonly (string | Coupling)[];
  /** One R_core or several. */
  readonly coreRadius?: number | readonly number[];
  /** Instead, grow the regions until the error is within this: an energy for point defects, else an ℓ² strain error. */
  readonly tolerance?: number;
  /** Measure errors against an `optimization` run at this R_core, unless there is an exact solution. */
  readonly referenceCoreRadius?: number;
}

/** The least-squares slope of log error on log degrees of freedom. */
function fitSlope(runs: readonly Run[], key: keyof Slopes): number | undefined {
  // An energy that is exact to its precision has no rate left to show.
  const points = runs.flatMap(({ solution, errors }) => {
    const error = errors?.[key] ?? 0;
    return error > (key === "energy" ? energyPrecision(solution) : 0)
      ? [[Math.log(solution.dof), Math.log(error)]]
      : [];
  });
  const [x, y] = [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
  const spread = points.reduce((sum, point) => sum + (point[0] - x) ** 2, 0);
  return spread > 1e-12
    ? points.reduce((sum, point) => sum + (point[0] - x) * (point[1] - y), 0) / spread
    : undefined;
}

function fitSlopes(runs: readonly Run[]): Slopes {
  const fits = (["energyNorm", "maxNorm", "energy"] as const).map(
    (key) => [key, fitSlope(runs, key)] as const,
  );
  return Object.fromEntries(fits.filter(([, slope]) => slope !== undefined));
}

/** The reference run always couples a dislocation's corrector, and takes no radius that was set for the smaller runs. */
function referenceOptions(
  problem: Problem,
  options: StudyOptions,
  coreRadius: number,
): Resolution & SolverOptions {
  const grading = problem.dislocation && { form: "corrector" as const, gamma: undefined, norm: undefined };
  return {
    ...options,
    ...grading,
    coreRadius,
    atomisticRadius: undefined,
    continuumRadius: undefined,
    strategy: "auto",
  };
}

function withErrors(run: Run, problem: Problem, reference?: Solution): Run {
  const field = fieldOf(run.solution);
  const exact = exactSolution(problem);
  if (exact) return { ...run, errors: measureErrors(field, exact) };
  if (!reference) return run;
  const [own, best] = [run.solution.relaxationEnergy, reference.relaxationEnergy];
  const comparable =
    own !== undefined &&
    best !== undefined &&
    field.decomposition.grading.form === fieldOf(reference).decomposition.grading.form;
  return {
    ...run,
    errors: {
      ...measureErrors(field, fieldOf(reference)),
      ...(comparable && { energy: Math.abs(own - best) }),
    },
  };
}

function exactSolution({ load, body }: Problem): ReturnType<typeof manufacturedSolution> | undefined {
  return load?.manufactured && !load.force && !load.points?.length && !body?.displacement
    ? manufacturedSolution(load.manufactured)
    : undefined;
}

/** Solves a problem by each method, at each radius or to a tolerance, and measures errors and their slopes. */
export async function study(problem: Problem, options: StudyOptions): Promise<Study> {
  const { tolerance, referenceCoreRadius } = options;
  const radii = [options.coreRadius ?? []].flat();
  if ((radii.length === 0) === (tolerance === undefined))
    throw new InputError("Give either method.r_core or method.tolerance.");
  const methods = (options.methods ?? ["optimization"]).map((method) => resolveMethod(method));
  const layout = new Layout(problem);
  const gamma = decayRate(layout, grade(layout, { ...options, coreRadius: radii[0] }).form);
  const finest =
    referenceCoreRadius === undefined || exactSolution(problem)
      ? undefined
      : referenceOptions(problem, options, referenceCoreRadius);
  for (const coreRadius of radii) checkSize(layout, { ...options, coreRadius });
  if (finest) checkSize(layout, finest);
  if (finest && radii.some((radius) => radius >= finest.coreRadius)) {
    throw new InputError(
      `method.reference_r_core is ${finest.coreRadius}. Make it larger than every r_core, best by twice or more.`,
    );
  }

  const series: { method: Coupling; rates: Slopes; runs: Run[] }[] = [];
  let toleranceMet = true;
  for (const method of methods) {
    const rates = method.rates?.(layout.crystal.lattice.dimension, gamma) ?? {};
    const runs: Run[] = [];
    if (tolerance !== undefined)
      toleranceMet =
        (await refineTo(problem, { ...options, method, tolerance }, rates, runs)) && toleranceMet;
    for (const coreRadius of radii) {
      // Starting from the run before keeps a dislocation in one valley, so that the runs can be compared.
      const start = problem.dislocation && runs.at(-1)?.solution;
      runs.push(withEstimate(await solve(problem, { ...options, method, coreRadius, start }), runs, rates));
    }
    series.push({ method, rates, runs });
  }
  const start = series.find(({ method }) => method.name === "optimization")?.runs.at(-1)?.solution;
  const reference = finest && (await solve(problem, { ...finest, start }));
  const measured = series.map((entry) => ({
    ...entry,
    runs: entry.runs.map((run) => withErrors(run, problem, reference)),
  }));
  const fitted = measured
    .map((entry) => ({ ...entry, slopes: fitSlopes(entry.runs) }))
    .filter(({ slopes }) => Object.keys(slopes).length > 0);
  return {
    runs: measured.flatMap(({ runs }) => runs),
    slopes: Object.fromEntries(fitted.map(({ method, slopes }) => [method.name, slopes])),
    predictedSlopes: Object.fromEntries(fitted.map(({ method, rates }) => [method.name, rates])),
    ...(tolerance !== undefined && { toleranceMet }),
  };
}
