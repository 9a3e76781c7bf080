import { unlessRefused, type ErrorBudget, type Exterior, type Run, type Solution } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import { growthFor, scaled, seriesTerm, sumOf, TABLE_SMOOTHING, withBudgets } from "@optatc/estimates";
import type { BarrierRun } from "./types.js";

/** Where the barrier's own changes give its error, the size grows by this from one run to the next. */
export const GROWTH = 1.5;
/** The errors of a saddle and a minimum are taken to cancel to no less than this share, however little the barrier changes. */
const UNCANCELLED = 0.1;
/** Beyond this many runs, a series that has not met its tolerance never will. */
const MOST_RUNS = 9;

/** How the error of a barrier is estimated, and how the sizes grow until it is small. */
export interface Accuracy {
  /** The error of the last saddle's energy above the last minimum, from their runs at every size. */
  budget(saddle: readonly Run[], minimum: readonly Run[]): ErrorBudget | undefined;
  /** The size after these runs, or nothing if the tolerance is met or cannot be. */
  nextSize(runs: readonly BarrierRun[]): number | undefined;
}

/** The energy by which states are compared: the defects', or else the whole crystal's. */
export function energyOf({ excessEnergy, relaxationEnergy }: Solution): number {
  return excessEnergy ?? relaxationEnergy ?? NaN;
}

/** The larger of a run's two estimates, or infinity if one is missing. */
export function worstEstimate({
  errorEstimate = Infinity,
  reverseErrorEstimate = Infinity,
}: BarrierRun): number {
  return Math.max(errorEstimate, reverseErrorEstimate);
}

/** The budget behind that estimate. */
function worstBudget(run: BarrierRun): ErrorBudget | undefined {
  return run.errorBudget?.[(run.errorEstimate ?? Infinity) === worstEstimate(run) ? "energy" : "reverse"];
}

/** The runs as a method that is made for half the tolerance is to see them: the saddle's, with half the barrier's budget. */
export function asOneState(runs: readonly BarrierRun[]): Run[] {
  return runs.map((run) => {
    const budget = worstBudget(run);
    return withBudgets({ solution: run.saddle.solution }, { energy: budget && scaled(budget, 1 / 2) });
  });
}

const lastBudget = (runs: readonly Run[]): ErrorBudget | undefined => runs.at(-1)?.errorBudget?.energy;

/** Each state has the method's own budget, and they add up. */
function bySum(exterior: Exterior): Accuracy {
  return {
    budget(saddle, minimum) {
      const [high, low] = [saddle, minimum].map(lastBudget);
      return high && low && sumOf(high, low);
    },
    nextSize: (runs) => exterior.nextSize(asOneState(runs)),
  };
}

/** The states' errors are far larger than the barrier's, in which they cancel, so its own changes are extrapolated. */
function byChange(exterior: Exterior, dimension: number, tolerance = 0): Accuracy {
  const rate = -dimension * (exterior.rates.energy ?? 0);
  return {
    budget(saddle, minimum) {
      const series = saddle.map(({ solution }, k) => {
        const [high, low] = [saddle, minimum].map(
          (runs) => energyOf(runs[k].solution) - energyOf(runs[Math.max(0, k - 1)].solution),
        );
        return {
          size: (solution.coreRadius + solution.atomisticRadius) / 2,
          change: Math.max(Math.abs(high - low), UNCANCELLED * (Math.abs(high) + Math.abs(low))),
        };
      });
      const region = seriesTerm("region", series, rate);
      if (region.size === Infinity) return undefined;
      const ofStates = [saddle, minimum].flatMap((runs) => lastBudget(runs) ?? []);
      return sumOf(
        [region, { name: "rounding", size: exterior.precision(saddle[saddle.length - 1].solution) }],
        ofStates.filter(({ name }) => name === TABLE_SMOOTHING),
      );
    },
    nextSize(runs) {
      const last = runs.at(-1);
      if (!last) return exterior.nextSize([]);
      const budget = worstBudget(last);
      if ((budget && !growthFor(budget, tolerance)) || runs.length === MOST_RUNS) return undefined;
      const size = Number((GROWTH * last.saddle.solution.coreRadius).toPrecision(3));
      return unlessRefused(() => {
        exterior.check(size);
        return size;
      });
    },
  };
}

/** The accuracy of barriers from a reference configuration. */
export function accuracyOf(exterior: Exterior, { energy, crystal }: Reference, tolerance?: number): Accuracy {
  return energy === "defects" ? bySum(exterior) : byChange(exterior, crystal.lattice.dimension, tolerance);
}
