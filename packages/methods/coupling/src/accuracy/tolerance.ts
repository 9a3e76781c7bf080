import { densityOf } from "@optatc/cauchy-born";
import { InputError, type Exterior, type Run, type Slopes } from "@optatc/core";
import { isOpen } from "@optatc/defects";
import { growthFor, scaled } from "@optatc/estimates";
import type { Coupling } from "../methods/coupling.js";
import { optimization } from "../methods/optimization.js";
import type { Resolution } from "../options.js";
import type { Layout } from "../regions/layout.js";
import { estimateSize, givenAtomisticRadius, interactions, leastAtomisticRadius } from "../regions/sizes.js";
import { effectiveRadius, isTrusted, seriesOf } from "./estimate.js";
import { leftByCorrection } from "./point-defects.js";

/** The least that the radius grows from one run to the next. */
const LEAST_GROWTH = 1.2;
/** The most that it grows. */
const MOST_GROWTH = 2;
/**
 * A core that glides is far off at the least size, which spoils the estimate after it. Its first effective radius is this
 * times √(spacing / tolerance) spacings: half of what the usual metals need.
 */
const SOFT_START = 0.38;
/** The estimate after a first run also holds the change from it, and so is about this many times the error that is expected. */
const FIRST_CHANGE = 2;
/** A first run tells the second estimate up to this growth. */
const FURTHEST_SECOND = 1.6;
/** Defects that spread over this many spacings, as a loop does, strain the near mesh too much for a coarse one. */
const WIDE = 2.5;
/** The share of the mismatch left as iteration error. The error of the mesh is several times the mismatch. */
export const ACCURACY = 0.5;

type Sizes = Omit<Resolution, "coreRadius">;

/** The least R_core that a series starts from. */
export function firstRadius(
  layout: Layout,
  { overlapRatio = Infinity, atomisticRadius, order }: Sizes,
): number {
  if (atomisticRadius !== undefined || overlapRatio <= 1) {
    throw new InputError(
      "A tolerance chooses the radii itself. Leave out method.r_atomistic, and keep any overlap_ratio above 1.",
    );
  }
  const { reach } = interactions(layout);
  const { spacing } = layout.crystal.lattice;
  const least =
    Math.max(2.5 * spacing, Math.min(reach, 3.5 * spacing)) * Math.max(1, layout.reference.demands.coreWidth);
  // Quadratic elements reach further into the core, which around point defects has no room to spare.
  const intrusion = order === 2 && layout.reference.defects.length > 0 ? layout.edge : 0;
  return Math.max(
    least + intrusion,
    1.01 * (layout.leastCore + intrusion),
    (2 * (reach + layout.edge + layout.motifRadius) + Math.abs(layout.slip)) / (overlapRatio - 1),
  );
}

/**
 * How a strain estimate changes when the error falls to a share `fall` of what it was. The finer error is taken to be
 * orthogonal to the change, as a Galerkin method's is, and the step before to have doubled the radius.
 */
function estimateFall(fall: number): number {
  const excess = (share: number): number => Math.sqrt((1 + share) / (1 - share));
  return (fall * excess(fall)) / excess(1 / MOST_GROWTH ** 2);
}

/** How the regions of a coupling grow until a tolerance is met. */
export interface Growth {
  /** R_core of the run after these, or nothing if the tolerance, the precision or the size limit is reached. */
  next(runs: readonly Run[]): number | undefined;
  /** What a run at this R_core may save on its mesh. */
  economy(coreRadius: number): Partial<Resolution>;
}

/** Plans the runs that bring the error of `target` under a tolerance. The next radius follows from the known rate. */
export function growth(
  layout: Layout,
  method: Coupling,
  options: Sizes & { readonly tolerance: number },
  rates: Slopes,
  target: Exterior["target"],
): Growth {
  const { tolerance } = options;
  const { reference } = layout;
  const { spacing, dimension } = layout.crystal.lattice;
  const order = -dimension * ((target === "strain" ? rates.energyNorm : rates.energy) ?? 0);
  if (!(order > 0))
    throw new InputError(
      `${method.name} has no known rate for this problem, so it cannot meet a tolerance. Give method.r_core.`,
    );
  const radiusOf = (coreRadius: number): number =>
    effectiveRadius({
      coreRadius,
      atomisticRadius:
        givenAtomisticRadius({ ...options, coreRadius }) ?? leastAtomisticRadius(layout, coreRadius),
    });
  const grown = (coreRadius: number, factor: number): number => {
    const wanted = factor * radiusOf(coreRadius);
    let [low, high] = [coreRadius, wanted];
    while (high - low > 1e-3 * high)
      [low, high] = radiusOf((low + high) / 2) < wanted ? [(low + high) / 2, high] : [low, (low + high) / 2];
    return high;
  };
  const fits = (coreRadius: number): boolean => estimateSize(layout, { ...options, coreRadius }).fits;

  // The lattice correction removes the errors of the far mesh and the outer boundary, so little is spent on those.
  const corrected =
    target !== "strain" &&
    isOpen(reference) &&
    reference.loads.length === 0 &&
    layout.spread < 4 * layout.edge &&
    dimension === 3 &&
    method === optimization;
  const economy = (coreRadius: number): Partial<Resolution> =>
    corrected
      ? {
          meshFactor: options.meshFactor ?? (layout.spread < WIDE * spacing ? 4 : 2),
          continuumRadius: options.continuumRadius ?? Math.round(12 * radiusOf(coreRadius)),
        }
      : {};

  /** How many times the radius should grow after these runs. Nothing if that is of no use. */
  const neededAfter = (runs: readonly Run[]): number | undefined => {
    const { solution, errorBudget } = runs[runs.length - 1];
    const budget = errorBudget?.[target];
    const needed = budget && growthFor(budget, tolerance);
    if (budget && !needed) return undefined;
    if (target === "strain") {
      // Two solutions tell their strain error best when they are far apart, since their errors are not aligned.
      let factor = needed ?? MOST_GROWTH;
      while (factor < MOST_GROWTH && estimateFall(factor ** -order) > (needed ?? 1) ** -order) factor *= 1.01;
      return factor;
    }
    const { crystal } = layout;
    const before = seriesOf(solution, runs.slice(0, -1)).at(-2);
    if (solution.latticeCorrection === undefined || (before && isTrusted(before, crystal)))
      return needed ?? 1;
    // Without a sound run before it, an estimate is far above what the next will be. The correction tells that better.
    const { energyPerAtom } = densityOf(crystal);
    const expected = scaled(
      leftByCorrection(Math.abs(solution.latticeCorrection), { crystal, energyPerAtom, rate: order }),
      before ? 1 : FIRST_CHANGE,
    );
    const factor = growthFor(expected, tolerance) ?? 1;
    // No second run is far enough from a poor first one, so a cheap one takes its place.
    return !before && factor > FURTHEST_SECOND ? 1 : factor;
  };

  const nextRadius = (runs: readonly Run[]): number | undefined => {
    const radius = runs.at(-1)?.solution.coreRadius;
    if (radius === undefined) {
      const least = firstRadius(layout, options);
      if (target !== "strain" || !reference.demands.softMode) return least;
      const factor = (SOFT_START * spacing * Math.sqrt(spacing / tolerance)) / radiusOf(least);
      return factor > 1 ? grown(least, Math.min(factor, MOST_GROWTH)) : least;
    }
    const needed = neededAfter(runs);
    if (needed === undefined || (runs.length > 3 && !fits(grown(radius, needed)))) return undefined;
    const next = grown(radius, Math.max(LEAST_GROWTH, Math.min(MOST_GROWTH, needed)));
    return fits(next) ? next : undefined;
  };
  return {
    economy,
    next(runs) {
      const radius = nextRadius(runs);
      return radius && Number(radius.toPrecision(3));
    },
  };
}
