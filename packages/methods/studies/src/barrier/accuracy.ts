import { InputError, type Exterior, type Run, type Solution } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import type { BarrierRun } from "./types.js";

/** Where the barrier's own changes give its error, the size grows by this from one run to the next. */
export const GROWTH = 1.5;
/** That error is this many times what the changes and the method's rate give. */
const SAFETY = 2;
/** The errors of a saddle and a minimum are taken to cancel to no less than this share, however little the barrier changes. */
const UNCANCELLED = 0.1;
/** Beyond this many runs, a series that has not met its tolerance never will. */
const MOST_RUNS = 9;

/** How the error of a barrier is estimated, and how the sizes grow until it is small. */
export interface Accuracy {
  /** A bound on the error of the last saddle's energy above the last minimum, from their runs at every size. */
  estimate(saddle: readonly Run[], minimum: readonly Run[]): number | undefined;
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

/** The runs as a method that is made for half the tolerance is to see them: the saddle's, with half the barrier's estimate. */
export function asOneState(runs: readonly BarrierRun[]): Run[] {
  return runs.map((run) => ({
    ...run.saddle,
    energyErrorEstimate: worstEstimate(run) < Infinity ? worstEstimate(run) / 2 : undefined,
  }));
}

/** Each state has the method's own estimate, and they add up. */
function bySum(exterior: Exterior): Accuracy {
  return {
    estimate(saddle, minimum) {
      const sum = (saddle.at(-1)?.energyErrorEstimate ?? NaN) + (minimum.at(-1)?.energyErrorEstimate ?? NaN);
      return sum >= 0 ? sum : undefined;
    },
    nextSize: (runs) => exterior.nextSize(asOneState(runs)),
  };
}

/** The states' errors are far larger than the barrier's, in which they cancel, so its own changes are extrapolated. */
function byChange(exterior: Exterior, dimension: number, tolerance = 0): Accuracy {
  const order = -dimension * (exterior.rates.energy ?? 0);
  const radiusOf = ({ solution }: Run): number => (solution.coreRadius + solution.atomisticRadius) / 2;
  const fits = (size: number): boolean => {
    try {
      exterior.check(size);
      return true;
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  };
  return {
    estimate(saddle, minimum) {
      const last = saddle.length - 1;
      const shrink = (from: number, to: number): number =>
        (radiusOf(saddle[from]) / radiusOf(saddle[to])) ** order;
      const errorAt = (k: number): number => {
        const [high, low] = [saddle, minimum].map(
          (runs) => energyOf(runs[k].solution) - energyOf(runs[k - 1].solution),
        );
        const change = Math.max(Math.abs(high - low), UNCANCELLED * (Math.abs(high) + Math.abs(low)));
        return (SAFETY * change * shrink(k - 1, last)) / (1 - shrink(k - 1, k));
      };
      if (last < 1 || !(shrink(last - 1, last) < 1)) return undefined;
      // A change may be small by chance, so the one before it is heard too.
      const earlier = last > 1 && shrink(last - 2, last - 1) < 1 ? errorAt(last - 1) : 0;
      return Math.max(errorAt(last), earlier, exterior.precision(saddle[last].solution));
    },
    nextSize(runs) {
      const last = runs.at(-1);
      if (!last) return exterior.nextSize([]);
      const goal = Math.max(tolerance, exterior.precision(last.saddle.solution));
      if (worstEstimate(last) <= goal || runs.length === MOST_RUNS) return undefined;
      const size = Number((GROWTH * last.saddle.solution.coreRadius).toPrecision(3));
      return fits(size) ? size : undefined;
    },
  };
}

/** The accuracy of barriers from a reference configuration. */
export function accuracyOf(exterior: Exterior, { energy, crystal }: Reference, tolerance?: number): Accuracy {
  return energy === "defects" ? bySum(exterior) : byChange(exterior, crystal.lattice.dimension, tolerance);
}
