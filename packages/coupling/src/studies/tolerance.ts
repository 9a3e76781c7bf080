import { InputError } from "@optatc/core";
import type { Coupling } from "../methods/coupling.js";
import { optimization } from "../methods/optimization.js";
import type { Problem, Resolution } from "../problem.js";
import { Layout } from "../regions/layout.js";
import { estimateSize, givenAtomisticRadius, interactions, leastAtomisticRadius } from "../regions/sizes.js";
import type { Run, Slopes } from "../solution.js";
import { solveTo } from "../solve.js";
import { effectiveRadius, energyPrecision, confirmedShare, withEstimate } from "./estimate.js";
import type { StudyOptions } from "./study.js";

/** The least and the most that the radius grows from one run to the next. */
const [LEAST_GROWTH, MOST_GROWTH] = [1.2, 2];
/** The next run aims at this share of the tolerance. */
const AIM = 0.8;
/** The share of the mismatch left as iteration error. The error of the mesh is several times the mismatch. */
const ACCURACY = 0.5;
/** Because of that error, no estimate claims less than this share of the tolerance. */
const LEAST_CLAIM = 0.1;

function firstRadius(layout: Layout, { overlapRatio = Infinity, atomisticRadius }: StudyOptions): number {
  if (atomisticRadius !== undefined || overlapRatio <= 1) {
    throw new InputError(
      "A tolerance chooses the radii itself. Leave out method.r_atomistic, and keep any overlap_ratio above 1.",
    );
  }
  const { reach } = interactions(layout);
  const { spacing } = layout.crystal.lattice;
  const least =
    Math.max(2.5 * spacing, Math.min(reach, 3.5 * spacing)) * (layout.problem.dislocation ? 2 : 1);
  return Math.max(
    least,
    1.01 * layout.edge,
    (2 * (reach + layout.edge) + Math.abs(layout.slip)) / (overlapRatio - 1),
  );
}

/**
 * Grows the regions from run to run, appending to `runs`, until the estimate meets the tolerance: that of the energy
 * for point defects, and else that of the strain. Returns false if the precision or the size limit comes first.
 */
export async function refineTo(
  problem: Problem,
  options: StudyOptions & { method: Coupling; tolerance: number },
  rates: Slopes,
  runs: Run[],
): Promise<boolean> {
  const { tolerance } = options;
  if (!(tolerance > 0)) throw new InputError(`method.tolerance is ${tolerance}. Give a positive number.`);
  const layout = new Layout(problem);
  const { spacing } = layout.crystal.lattice;
  const key = layout.defects.length > 0 ? "energyErrorEstimate" : "strainErrorEstimate";
  const order =
    -layout.crystal.lattice.dimension * ((layout.defects.length > 0 ? rates.energy : rates.energyNorm) ?? 0);
  if (!(order > 0))
    throw new InputError(
      `${options.method.name} has no known rate for this problem, so it cannot meet a tolerance. Give method.r_core.`,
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
    layout.isUnloaded &&
    layout.spread < 4 * layout.edge &&
    layout.crystal.lattice.dimension === 3 &&
    options.method === optimization;
  const economy = (coreRadius: number): Partial<Resolution> =>
    corrected
      ? {
          meshFactor: options.meshFactor ?? 4,
          continuumRadius: options.continuumRadius ?? Math.round(12 * radiusOf(coreRadius)),
        }
      : {};

  for (let radius = firstRadius(layout, options); ;) {
    const start = runs.at(-1)?.solution;
    const solution = await solveTo(
      problem,
      { ...options, ...economy(radius), coreRadius: Number(radius.toPrecision(3)), start },
      ACCURACY,
    );
    // A region too wide for the lattice correction gives a worse energy than the one before it.
    if (start?.latticeCorrection !== undefined && solution.latticeCorrection === undefined) return false;
    const run = withEstimate(solution, runs, rates);
    const estimate = run[key];
    runs.push(estimate === undefined ? run : { ...run, [key]: Math.max(estimate, LEAST_CLAIM * tolerance) });
    const goal = Math.max(tolerance, key === "energyErrorEstimate" ? 1.5 * energyPrecision(solution) : 0);
    if (start && estimate !== undefined && estimate <= goal) return estimate <= tolerance;

    // Two solutions tell their strain error best when they are far apart.
    let needed = start
      ? ((estimate ?? 0) / (AIM * goal)) ** (1 / order)
      : key === "strainErrorEstimate"
        ? Infinity
        : 1;
    const expected = (growth: number): number =>
      (confirmedShare((growth * radiusOf(radius)) / spacing) * Math.abs(solution.latticeCorrection ?? 0)) /
      growth ** order;
    while (!start && expected(needed) > AIM * goal) needed *= 1.01;
    if (runs.length > 3 && !fits(grown(radius, needed))) return false;
    radius = grown(radius, Math.max(LEAST_GROWTH, Math.min(MOST_GROWTH, needed)));
    if (!fits(radius)) return false;
  }
}
