import { InputError, type Exterior, type Run, type Slopes } from "@optatc/core";
import { isOpen } from "@optatc/defects";
import type { Coupling } from "../methods/coupling.js";
import { optimization } from "../methods/optimization.js";
import type { Resolution } from "../options.js";
import type { Layout } from "../regions/layout.js";
import { estimateSize, givenAtomisticRadius, interactions, leastAtomisticRadius } from "../regions/sizes.js";
import { effectiveRadius, energyPrecision, leftByCorrection } from "./estimate.js";

/** The least that the radius grows from one run to the next. */
const LEAST_GROWTH = 1.2;
/** The most that it grows. */
const MOST_GROWTH = 2;
/** The next run aims at this share of the tolerance. */
const AIM = 0.8;
/**
 * A core that glides is far off at the least size, which spoils the estimate after it. Its first effective radius is this
 * times √(spacing / tolerance) spacings: half of what the usual metals need.
 */
const SOFT_START = 0.38;
/** The most that a first corrected energy is expected to be off, safety included, as a share of its correction. Copper's dumbbell has 0.046. */
const FIRST_CHANGE = 0.05;
/** That share tells the second estimate up to this growth. */
const FURTHEST_SECOND = 1.6;
/** Defects that spread over this many spacings, as a loop does, strain the near mesh too much for a coarse one. */
const WIDE = 2.5;
/** The share of the mismatch left as iteration error. The error of the mesh is several times the mismatch. */
export const ACCURACY = 0.5;
/** Because of the iteration error, no estimate claims less than this share of the tolerance. */
export const LEAST_CLAIM = 0.1;

type Sizes = Omit<Resolution, "coreRadius">;

function firstRadius(layout: Layout, { overlapRatio = Infinity, atomisticRadius, order }: Sizes): number {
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

/** Plans the runs that bring the estimate `key` under a tolerance. The next radius follows from the known rate. */
export function growth(
  layout: Layout,
  method: Coupling,
  options: Sizes & { readonly tolerance: number },
  rates: Slopes,
  key: Exterior["target"],
): Growth {
  const { tolerance } = options;
  const { reference } = layout;
  const { spacing, dimension } = layout.crystal.lattice;
  const order = -dimension * ((key === "energyErrorEstimate" ? rates.energy : rates.energyNorm) ?? 0);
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
    key === "energyErrorEstimate" &&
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

  const nextRadius = (runs: readonly Run[]): number | undefined => {
    if (runs.length === 0) {
      const least = firstRadius(layout, options);
      if (key !== "strainErrorEstimate" || !reference.demands.softMode) return least;
      const factor = (SOFT_START * spacing * Math.sqrt(spacing / tolerance)) / radiusOf(least);
      return factor > 1 ? grown(least, Math.min(factor, MOST_GROWTH)) : least;
    }
    const { solution, [key]: estimate } = runs[runs.length - 1];
    const radius = solution.coreRadius;
    const isFirst = runs.length === 1;
    const goal = Math.max(tolerance, key === "energyErrorEstimate" ? 1.5 * energyPrecision(solution) : 0);
    if (!isFirst && estimate !== undefined && estimate <= goal) return undefined;

    // Two solutions tell their strain error best when they are far apart.
    let needed = !isFirst
      ? ((estimate ?? 0) / (AIM * goal)) ** (1 / order)
      : key === "strainErrorEstimate"
        ? Infinity
        : 1;
    const correction = Math.abs(solution.latticeCorrection ?? 0);
    const left = (factor: number): number =>
      leftByCorrection(layout, (factor * radiusOf(radius)) / spacing, correction / factor ** order);
    // The second estimate also rests on the change from the first run.
    const change = Math.min(2 * left(1), FIRST_CHANGE * correction);
    const expected = (factor: number): number =>
      Math.max(left(factor), change && change / (factor ** order - 1));
    // A small step tells less than it gains, since the errors of its two ends are not aligned.
    if (key === "strainErrorEstimate" && !isFirst)
      while (needed < MOST_GROWTH && (estimate ?? 0) * estimateFall(needed ** -order) > AIM * goal)
        needed *= 1.01;
    while (isFirst && expected(needed) > AIM * goal) needed *= 1.01;
    // No second run is far enough from a poor first one, so a cheap one takes its place.
    if (isFirst && needed > FURTHEST_SECOND && expected(needed) > left(needed)) needed = 1;
    if (runs.length > 3 && !fits(grown(radius, needed))) return undefined;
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
