import { InputError, type Exterior, type Run } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import { couple, CORRECTED_CELL, type CellSettings } from "./couple.js";
import { estimated, LEAST_RATIO, precisionOf, spent, type Budget } from "./estimate.js";
import { energyPerAtom } from "./relax.js";
import { misfitOf, Sizes } from "./sizes.js";
import { stateOf, type CellState } from "./state.js";

/** The next cell aims at this share of the tolerance. */
const AIM = 0.85;
/** The most that the number of sites grows from one cell to the next. */
const MOST_RATIO = 8;
/** A search stops at a step of this many spacings, times the root of the tolerance over the energy per atom. */
const STEP = 4e-3;
/** The bounds on that step. Without a tolerance it is the least. */
const [LEAST_STEP, MOST_STEP] = [1e-6, 5e-5];

/** The corrected cell, whose size is a number of conventional cells. */
export interface CellExterior extends Exterior {
  /** The number of sites of the first cell on the way to a tolerance. */
  readonly leastSites: number;
  /** Whether these runs missed the tolerance for want of a larger cell, and not through noise. */
  outgrown(runs: readonly Run[]): boolean;
}

/**
 * Relaxes compact point defects in a periodic cell, and replaces that cell's harmonic response by the infinite
 * lattice's. It needs only total energies and forces. It refuses any other problem.
 */
export function correctedCell(reference: Reference, options: CellSettings): CellExterior {
  const misfit = misfitOf(reference);
  if (misfit) throw new InputError(`${CORRECTED_CELL} ${misfit}. Use --method optimization or auto.`);
  const { crystal } = reference;
  const { tolerance = 0 } = options;
  const sizes = new Sizes(reference);
  const { trusted } = sizes;
  const step = STEP * Math.sqrt(tolerance / Math.abs(energyPerAtom(crystal))) || 0;
  const accuracy = Math.max(LEAST_STEP, Math.min(MOST_STEP, step));
  const budgets = new WeakMap<CellState, Budget>();

  /** The size after some runs, even if it is beyond the limits. Nothing if no larger cell is of use. */
  const wanted = (runs: readonly Run[]): number | undefined => {
    const state = stateOf(runs.at(-1)?.solution);
    const budget = state && budgets.get(state);
    if (!state || !budget) return trusted;
    const { cells, sites } = state.whole.cell.shape;
    const goal = Math.max(tolerance, 1.5 * budget.floor);
    if (runs.length > 1 && spent(budget) <= goal) return undefined;
    const expected = runs.length > 1 ? budget : { ...budget, anharmonic: budget.likely };
    const enough = (ratio: number): boolean => ratio >= MOST_RATIO || spent(expected, ratio) <= AIM * goal;
    const least = sizes.least((shape) => shape.sites >= LEAST_RATIO * sites, cells);
    const next = sizes.least((shape) => enough(shape.sites / sites), least);
    return sizes.fits(next) ? next : Math.max(least, next - 1);
  };

  return {
    name: CORRECTED_CELL,
    sizeOption: "cells",
    continues: true,
    rates: { energy: -2 },
    target: "energyErrorEstimate",
    leastSites: sizes.shape(trusted).sites,
    precision: () => precisionOf(crystal),
    check: (cells) => sizes.check(cells),
    couple(cells) {
      sizes.check(cells);
      return couple(reference, sizes.shape(cells), options, accuracy);
    },
    nextSize(runs) {
      const next = wanted(runs);
      return next !== undefined && sizes.fits(next) ? next : undefined;
    },
    outgrown: (runs) => wanted(runs) !== undefined,
    estimate(solution, earlier) {
      const state = stateOf(solution);
      if (!state || state.whole.cell.shape.cells < trusted) return { solution };
      const smaller = earlier
        .map((run) => stateOf(run.solution))
        .findLast((other) => {
          const shape = other?.whole.cell.shape;
          return shape && shape.cells >= trusted && LEAST_RATIO * shape.sites <= state.whole.cell.shape.sites;
        });
      const { run, budget } = estimated(reference, solution, state, smaller);
      budgets.set(state, budget);
      return run;
    },
    errors: () => undefined,
  };
}
