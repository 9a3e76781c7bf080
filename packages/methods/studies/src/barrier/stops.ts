import {
  ConvergenceError,
  type Coupled,
  type Exterior,
  type Run,
  type Search,
  type Solution,
} from "@optatc/core";
import { centresOf, compare, snapshotOf, type MovedAtoms, type Reference } from "@optatc/defects";
import { minimise, unconstrained, type Image, type SaddleSearch } from "@optatc/search";

/** A stop is watched within this many spacings of the path. */
const WATCHED = 2.5;
/** It has become another state if an atom moves this many spacings as the size grows. One state changes by under 0.03. */
const SLID = 0.12;

/** A saddle or a minimum between the ends of a path, as the size grows. */
export interface Stop {
  /** Its place among the path's points. */
  readonly index: number;
  /** Its field at the first size. */
  readonly field: Float64Array;
  /** Its atoms at the latest size. */
  atoms(): MovedAtoms;
  /** What leads a saddle from size to size. A minimum has none. */
  readonly follower?: SaddleSearch;
  /** The point of the path that a symmetry makes it of, so that it is not solved itself, and by how much their energies may differ. */
  readonly twin?: { readonly index: number; readonly doubt: number };
  /** Whether it is the highest saddle, or may yet turn out to be. The barrier cannot do without such a stop. */
  readonly isRival: boolean;
  /** Its runs, one for each size. */
  readonly runs: readonly Run[];
  /** Why it is no longer followed. */
  readonly lost?: string;
}

/** The numbers of the images where a path's steps begin, peak and end: a minimum and a saddle by turns. */
export function turningPoints(images: readonly Image[]): number[] {
  const last = images.length - 1;
  const kept = [0];
  images.forEach(({ kind, energy }, k) => {
    if (!kind || k === 0) return;
    const before = kept[kept.length - 1];
    const goesFurther = (kind === "saddle" ? 1 : -1) * (energy - images[before].energy) > 0;
    if (images[before].kind !== kind) kept.push(k);
    else if (before > 0 && (goesFurther || k === last)) kept[kept.length - 1] = k;
  });
  return kept;
}

/** The runs of a state with one more solution, or nothing if the method discards that as worse. */
export function extended(exterior: Exterior, runs: readonly Run[], solution: Solution): Run[] | undefined {
  const run = exterior.estimate(solution, runs);
  return run && [...runs, run];
}

/** A minimum on the way lacks the first state's symmetry. */
const descend: Search = (problem, ...rest) => minimise(unconstrained(problem), ...rest);

/** Why a solution is not the stop that was sought, if it is not. */
async function faultOf(
  stop: Stop,
  solution: Solution,
  coupled: Coupled,
  reference: Reference,
): Promise<string | undefined> {
  const { spacing } = reference.crystal.lattice;
  const [before, now] = [stop.atoms(), solution.atoms()].map((atoms) =>
    snapshotOf(atoms, centresOf(reference), WATCHED * spacing),
  );
  if (compare(now, before).departure > SLID * spacing) return "slides into another state as the size grows";
  if (!stop.follower) return solution.stable ? undefined : "is not known to be stable";
  if (stop.runs.length > 0) return undefined;
  const problem = unconstrained(coupled.equilibrium());
  const { kind } = await stop.follower.stability(problem, await coupled.guess(solution), coupled.monitor);
  return kind === "minimum" ? undefined : "is not known to have only one unstable direction";
}

/**
 * A stop, solved at one more size. It returns nothing if the method discards a rival's solution. Any other stop that
 * cannot be followed is marked as lost, and the barrier goes on without it.
 */
export async function followed(
  stop: Stop,
  coupled: Coupled,
  exterior: Exterior,
  reference: Reference,
): Promise<Stop | undefined> {
  if (stop.twin || stop.lost) return stop;
  const { follower, isRival } = stop;
  try {
    const start = stop.runs.at(-1)?.solution;
    const field = start ? await coupled.guess(start) : stop.field.slice();
    const solution = await coupled.solve(field, follower?.search ?? descend, follower !== undefined);
    const runs = extended(exterior, stop.runs, solution);
    if (!runs) return isRival ? undefined : { ...stop, lost: "gains no accuracy as the size grows" };
    const lost = isRival ? undefined : await faultOf(stop, solution, coupled, reference);
    return { ...stop, runs, lost, atoms: () => solution.atoms() };
  } catch (error) {
    if (isRival || !(error instanceof ConvergenceError)) throw error;
    return { ...stop, lost: "could not be converged" };
  }
}
