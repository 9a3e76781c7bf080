import { InputError, type Run } from "@optatc/core";
import { compileGlide, compileHop, type Problem, type Transition } from "@optatc/defects";
import { repairError } from "@optatc/material";
import { checkNoise, keepingRuns } from "../engine-runs.js";
import { exteriorOf } from "../methods.js";
import { withRepairError } from "../repair-error.js";
import { accuracyOf, worstEstimate } from "./accuracy.js";
import { rescaled } from "./route.js";
import { BarrierSeries } from "./series.js";
import type { Barrier, BarrierOptions, BarrierRun } from "./types.js";

/** The images between the stationary points are relaxed only roughly, to this share of the barrier. */
const ROUGH_IMAGES = 0.005;

function compileTransition(problem: Problem, { final, backward }: BarrierOptions): Transition {
  const { potential } = problem.crystal;
  if (final && backward)
    throw new InputError("backward applies to a dislocation's own barrier. Swap the two states instead.");
  if (!final) return compileGlide(problem, backward ? -1 : 1);
  if (potential.shells !== undefined)
    throw new InputError(
      "A hop changes neighbours, which a fixed number of shells forbids. Give the potential a cutoff.",
    );
  return compileHop(problem, final);
}

/** The largest change of an entry of the saddle's dipole from the size before, which is more than its error. */
function dipoleChange(runs: readonly BarrierRun[]): number | undefined {
  const [before, last] = runs.slice(-2).map(({ saddle }) => saddle.solution.dipoleTensor?.flat());
  return before && last && Math.max(...last.map((entry, k) => Math.abs(entry - before[k])));
}

function answerOf(
  { runs, route, humps, stability }: BarrierSeries,
  { reference }: Transition,
): Omit<Barrier, "toleranceMet"> {
  // The repair of rough tables can shift the saddle against either end, whatever the size.
  const repair = 2 * repairError(reference.crystal);
  const repaired = runs.map((run): BarrierRun => ({
    ...run,
    initial: withRepairError(run.initial, reference),
    errorEstimate: run.errorEstimate && run.errorEstimate + repair,
    reverseErrorEstimate: run.reverseErrorEstimate && run.reverseErrorEstimate + repair,
  }));
  const last = repaired[runs.length - 1];
  const { initial, saddle, final, ...energies } = last;
  const { path, change } = rescaled(
    route?.points ?? [],
    humps[0].index,
    last.energy,
    last.energy - last.reverse,
  );
  const pathError = change + ROUGH_IMAGES * Math.max(last.energy, last.reverse) + 2 * worstEstimate(last);
  const unknown = (which: string, run?: Run): string[] =>
    run?.solution.stabilityUnknown
      ? [`It is not known whether the ${which} state is a minimum: ${run.solution.stabilityUnknown}.`]
      : [];
  return {
    ...energies,
    saddle: saddle.solution,
    dipoleTensor: saddle.solution.dipoleTensor,
    dipoleTensorErrorEstimate: dipoleChange(runs),
    path,
    pathErrorEstimate: pathError < Infinity ? pathError : undefined,
    runs: repaired,
    warnings: [
      ...new Set([initial, saddle, final].flatMap((run) => run?.solution.warnings ?? [])),
      ...unknown("first", initial),
      ...unknown("final", final),
      ...(stability?.kind === "unknown"
        ? [`It is not known whether the saddle has only one unstable direction: ${stability.reason}.`]
        : []),
    ],
  };
}

/**
 * The energy barrier from a problem's state to a second one. It finds the minimum-energy path at the first size, and
 * refines its ends and its highest saddle as the size grows. It throws rather than return anything but a first-order
 * saddle between two minima.
 */
export async function barrier(problem: Problem, options: BarrierOptions): Promise<Barrier> {
  const { tolerance, method } = options;
  const sizes = [options.coreRadius ?? []].flat();
  if ((sizes.length === 0) === (tolerance === undefined))
    throw new InputError("Give either method.r_core or method.tolerance.");
  if (tolerance !== undefined && !(tolerance > 0))
    throw new InputError(`method.tolerance is ${tolerance}. Give a positive number.`);
  const { engine } = problem.crystal.potential;
  if (engine && tolerance !== undefined) checkNoise(engine, tolerance);
  const transition = compileTransition(problem, options);
  const { reference, final } = transition;
  const settings = { ...options, tolerance: tolerance && tolerance / 2 };
  const exterior = exteriorOf(reference, method, settings);
  for (const size of sizes) exterior.check(size);
  const accuracy = accuracyOf(exterior, reference, tolerance);
  const series = new BarrierSeries(
    transition,
    accuracy,
    exterior,
    "rotation" in final ? undefined : exteriorOf(final, method, settings),
  );
  const { runs } = series;
  const next = (): number | undefined =>
    tolerance === undefined ? sizes[runs.length] : accuracy.nextSize(runs);
  await keepingRuns(engine, async (finish) => {
    for (let size = next(); size !== undefined;) {
      const count = runs.length;
      size = await series.grow(size, next);
      if (runs.length > count) runs[count] = { ...runs[count], initial: finish(runs[count].initial) };
    }
  });
  return {
    ...answerOf(series, transition),
    ...(tolerance !== undefined && { toleranceMet: worstEstimate(runs[runs.length - 1]) <= tolerance }),
  };
}
