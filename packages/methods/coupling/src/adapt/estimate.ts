import { densityOf } from "@optatc/cauchy-born";
import type { ErrorBudget, Indicators, Run, Solution } from "@optatc/core";
import { remainder, roundingTerm, scaled, sumOf, totalOf, UNEVEN, type Budgets } from "@optatc/estimates";
import { bondMetric } from "../accuracy/bonds.js";
import { effectiveRadius, seriesOf, solveBudget } from "../accuracy/estimate.js";
import { dipoleBudgets } from "../accuracy/point-defects.js";
import { fieldOf } from "../observables/field.js";

/** The strain error is claimed to this many times the indicators' total. `tools/validate/adaptivity.ts` has met at most 1.4. */
const SAFETY = 2;

/**
 * The error budgets of an adaptive run. Its strain error follows from its indicators. An energy's error is what that strain
 * stores, or what the change from the run before implies, if that is more.
 * @param rate - The power of a length with which the strain error is expected to fall.
 */
export function adaptiveBudgets(
  solution: Solution,
  own: Indicators,
  earlier: readonly Run[],
  rate: number,
): Budgets {
  const { crystal } = fieldOf(solution).decomposition.layout;
  const { dimension, spacing } = crystal.lattice;
  const { stiffness, energyPerAtom } = densityOf(crystal);
  const split = (size: number, power: number): ErrorBudget => {
    const inRegion = (own.modelling / own.total) ** 2 || 0;
    return [
      { name: "region", size: inRegion * size, rate: power },
      { name: "mesh", size: (1 - inRegion) * size, rate: power },
    ];
  };
  const strain = split(SAFETY * own.total, rate);
  const last = earlier.at(-1);
  if (!last?.indicators || solution.relaxationEnergy === undefined) return { strain };

  const metric = bondMetric(crystal.lattice);
  const stored =
    (dimension * stiffness * totalOf(strain) ** 2) / (2 * (metric[0][0] + metric[1][1] + metric[2][2]));
  const change = Math.abs(solution.relaxationEnergy - (last.solution.relaxationEnergy ?? NaN));
  const fall = Math.max(last.indicators.total / own.total || 0, Math.SQRT2);
  const rounding = [roundingTerm(energyPerAtom)];
  const floor = sumOf(solveBudget(solution, crystal, 2 * rate), rounding);
  const energy = sumOf(split(Math.max(stored, UNEVEN * remainder(change, fall, 2)), 2 * rate), floor);
  const before = seriesOf(solution, earlier).at(-2);
  const previous = before && {
    solution: before,
    growth: effectiveRadius(solution) / effectiveRadius(before),
  };
  const radius = effectiveRadius(solution) / spacing;
  // An interaction holds the error of the whole, and as much again from the parts.
  const interaction = solution.interactionEnergy === undefined ? undefined : scaled(energy, 2);
  return {
    strain,
    energy,
    interactionEnergy: interaction,
    bindingEnergy: interaction,
    ...dipoleBudgets(solution, rounding, { crystal, energyPerAtom, radius, rate: 2 * rate, previous }),
  };
}
