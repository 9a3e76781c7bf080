import type { ErrorBudget, ErrorTerm } from "@optatc/core";
import { atomCount, MOST_ATOMS, type Layout } from "@optatc/defects";
import { growthFor } from "@optatc/estimates";
import type { Relaxed } from "./relax.js";

/** Each depth is this many times the one before. */
const GROWTH = 1.5;
/** Two depths tell an error only if one is this many times the other. */
const LEAST_GROWTH = 1.3;
/** The fields die exponentially. This power stands for that, and only marks the term as one that depth lessens. */
const RATE = 6;
/** The most depths of one series. The last is 17 times the first, and an energy that still drifts there never settles. */
const MOST_DEPTHS = 8;

/** The error of a value that changed by this much since a thinner slab. It is that slab's error, and far above this one's. */
export function regionTerm(change: number): ErrorTerm {
  return { name: "region", size: Math.abs(change), rate: RATE };
}

/** The last of some earlier slabs that is thin enough to compare with one of this depth. */
export function thinner<Earlier extends { depth: number }>(
  earlier: readonly Earlier[],
  depth: number,
): Earlier | undefined {
  return earlier.findLast((other) => LEAST_GROWTH * other.depth <= depth);
}

/** The error budget of a slab's energy, given the same defect in a thinner one. */
export function energyBudget(relaxed: Relaxed, before: Pick<Relaxed, "energy">): ErrorBudget {
  return [regionTerm(relaxed.energy - before.energy), ...relaxed.budget];
}

/** The depth after `depths`, unless the last one's budgets meet the tolerance or no slab can do better. */
export function nextDepth(
  layout: Layout,
  depths: readonly number[],
  budgets: readonly (ErrorBudget | undefined)[],
  tolerance: number,
): number | undefined {
  const depth = GROWTH * depths[depths.length - 1];
  const isWanted = budgets.some((budget) => !budget || growthFor(budget, tolerance));
  return isWanted && depths.length < MOST_DEPTHS && atomCount(layout, depth) <= MOST_ATOMS.any
    ? depth
    : undefined;
}
