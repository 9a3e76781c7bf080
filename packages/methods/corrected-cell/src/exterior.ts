import { densityOf } from "@optatc/cauchy-born";
import { InputError, type Exterior, type Run } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import { growthFor, roundingTerm } from "@optatc/estimates";
import { couple, CORRECTED_CELL, type CellSettings } from "./couple.js";
import { estimated, solvedTo } from "./estimate.js";
import { CELL_LIMITS, misfitOf, Sizes } from "./sizes.js";
import { stateOf } from "./state.js";

/** Two cells tell a rate apart from chance only if one has this many times the other's sites. */
const LEAST_RATIO = 1.6;
/** A second cell typically finds the error of the first to be this many times its correction, times the strain from its images. */
const TYPICAL = 5;
/** The most that the number of sites grows from one cell to the next. */
const MOST_RATIO = 8;
/** A search stops at a step of this many spacings over the root of the number of sites. Without a tolerance it goes on as in the largest cell. */
const STEP = 4e-4;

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
  const { tolerance } = options;
  const { dimension } = crystal.lattice;
  const energyPerAtom = Math.abs(densityOf(crystal).energyPerAtom);
  const sizes = new Sizes(reference);
  const { trusted } = sizes;

  /** The size after some runs, even if it is beyond the limits. Nothing if no larger cell is of use. */
  const wanted = (runs: readonly Run[]): number | undefined => {
    const whole = stateOf(runs.at(-1)?.solution)?.whole;
    const budget = runs.at(-1)?.errorBudget?.energy;
    if (!whole || !budget) return trusted;
    if (!growthFor(budget, tolerance ?? 0)) return undefined;
    const { cells, sites } = whole.cell.shape;
    // One cell alone claims its whole correction, which is far more than a second will find.
    const share =
      runs.length > 1 ? 1 : TYPICAL * Math.sqrt(Math.abs(whole.correction) / (sites * energyPerAtom));
    const expected = budget.map((term) =>
      term.name === "region" ? { ...term, size: share * term.size } : term,
    );
    const ratio = Math.min(MOST_RATIO, (growthFor(expected, tolerance ?? 0) ?? 1) ** dimension);
    const least = sizes.least((shape) => shape.sites >= LEAST_RATIO * sites, cells);
    const next = sizes.least((shape) => shape.sites >= ratio * sites, least);
    return sizes.fits(next) ? next : Math.max(least, next - 1);
  };

  return {
    name: CORRECTED_CELL,
    sizeOption: "cells",
    continues: true,
    rates: { energy: -2 },
    target: "energy",
    leastSites: sizes.shape(trusted).sites,
    precision: () => roundingTerm(energyPerAtom).size,
    check: (cells) => sizes.check(cells),
    couple(cells) {
      sizes.check(cells);
      const shape = sizes.shape(cells);
      const allowed = tolerance === undefined ? 0 : solvedTo(crystal, shape.sites);
      const step = STEP / Math.sqrt(tolerance === undefined ? CELL_LIMITS.sites : shape.sites);
      return couple(reference, shape, { ...options, tolerance: allowed }, step);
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
      return estimated(reference, solution, state, smaller);
    },
    errors: () => undefined,
  };
}
