import {
  ConvergenceError,
  withUnit,
  type DislocationCore,
  type MeshFields,
  type Solution,
  type Vector3,
} from "@optatc/core";
import {
  CoreMoved,
  PolarField,
  restingCore,
  targetOf,
  type FoundCore,
  type PolarOptions,
  type RestingCore,
} from "@optatc/coupling";
import { centresOf, compile, refitDislocation, type Problem } from "@optatc/defects";
import type { Dislocation } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import type { MethodOptions } from "./methods.js";

/** The core is sought with this R_core, in spacings. The force on copper's lines is then right to 2 MPa, and at 4.5 only to 9. */
const RADIUS = 6;
/** A core's own strains reach this many spacings from its centre. Only what lies further widens the regions. */
const CORE_WIDTH = 2;
/** The regions are moved or widened at most this many times, each time by up to R_core. */
const MOST_MOVES = 10;

/** A problem whose far field and regions are built around its line's relaxed core. */
interface Followed {
  readonly problem: Problem;
  readonly resting?: PolarOptions["resting"];
}

/** The dislocation with the points added to its extent that lie well outside it. */
function widened(problem: Problem, dislocation: Dislocation, points: readonly Vector3[]): Dislocation {
  const reach = CORE_WIDTH * dislocation.crystal.lattice.spacing;
  const centres = centresOf(compile({ ...problem, dislocation }));
  const added = points.filter((point) => centres.every((centre) => vec.norm(vec.sub(point, centre)) > reach));
  return added.length > 0
    ? { ...dislocation, extent: [...(dislocation.extent ?? []), ...added] }
    : dislocation;
}

/** The dislocation with its far field rebuilt on a relaxed core. */
function refitted(
  given: Dislocation,
  core: DislocationCore,
  vertices: Pick<MeshFields, "positions" | "displacements">,
): Dislocation {
  const fitted = refitDislocation(given, core, vertices);
  const centre = fitted.cores.reduce((sum, own) => vec.add(sum, own, 1 / fitted.cores.length), vec.zero);
  return { ...fitted, centre };
}

/** A problem whose line has its regions where an earlier solution on polar elements had them, as under another stress. */
export function aroundStart(problem: Problem, start?: Solution): Problem {
  const { dislocation, defects = [] } = problem;
  const field = start?.state?.();
  if (!dislocation || !start?.core || !(field instanceof PolarField)) return problem;
  // Point defects may have drawn the core away from where the line rests without them.
  const isRefitted = defects.length === 0 && compile(problem).demands.softMode;
  const fitted = isRefitted ? refitted(dislocation, start.core, field.vertices()) : dislocation;
  return { ...problem, dislocation: widened(problem, fitted, centresOf(field.regions.reference)) };
}

/** How far the cores and the extent reach from end to end. */
function widthOf({ cores, extent = [] }: Dislocation): number {
  const points = [...cores, ...extent];
  return Math.max(...points.flatMap((one) => points.map((other) => vec.norm(vec.sub(one, other)))));
}

function restless(given: Dislocation, last: Dislocation): ConvergenceError {
  const length = (value: number): string => withUnit(value.toFixed(0), "Å", given.crystal.potential);
  const [gone, width] = [vec.norm(vec.sub(last.centre, given.centre)), widthOf(last)];
  return new ConvergenceError(
    gone > width
      ? `The dislocation finds no rest: it has glided ${length(gone)} and goes on. Its core pushes itself along with this potential. Start it otherwise with split, at or cut.`
      : `The dislocation's core has spread over ${length(width)} and goes on. With this potential it sends out a fault of next to no energy, so it has no compact core. Start it otherwise with split, at or cut.`,
    [],
  );
}

/** Relaxes the line without its point defects, and rebuilds its far field and regions until they fit where the core rests. */
async function settled(
  problem: Problem,
  given: Dislocation,
  options: PolarOptions,
  from?: FoundCore,
): Promise<Followed> {
  const bare = { ...problem, defects: [] };
  const { spacing } = given.crystal.lattice;
  let [dislocation, found]: [Dislocation, FoundCore | undefined] = [problem.dislocation ?? given, from];
  let rested: RestingCore | undefined;
  for (let moves = 0, isAtRest = false; moves <= MOST_MOVES; moves++) {
    if (found?.core) {
      const fitted = refitted(given, found.core, found.field.vertices());
      const hasGlided = fitted.cores.some(
        (core, k) => vec.norm(vec.sub(core, dislocation.cores[k])) > spacing,
      );
      // Where a core has passed, the atoms differed from the old far field, but do not from the new one.
      const moved = { ...fitted, extent: dislocation.extent };
      const next = hasGlided ? moved : widened(bare, moved, found.extent);
      if (isAtRest && !hasGlided) return { problem: { ...problem, dislocation: next }, resting: rested };
      dislocation = next;
    }
    const reference = compile({ ...bare, dislocation: { ...dislocation, periods: undefined } });
    const radius = Math.max(from?.field.regions.coreRadius ?? 0, Number((RADIUS * spacing).toPrecision(3)));
    try {
      rested = await restingCore(reference, radius, options, found?.field, rested);
      [found, isAtRest] = [rested, true];
    } catch (error) {
      if (!(error instanceof CoreMoved)) throw error;
      [found, isAtRest] = [error.found, false];
    }
  }
  throw restless(given, dislocation);
}

/**
 * Does some work on a problem. Around a dislocation on polar elements, the regions follow the core.
 * A core that may glide or split is relaxed first.
 * Whenever the work finds that the core has reached the mesh, the regions are moved or widened, and it starts again.
 */
export async function followingCore<T>(
  problem: Problem,
  options: MethodOptions,
  work: (problem: Problem, resting?: Followed["resting"]) => Promise<T>,
): Promise<T> {
  const given = problem.dislocation;
  if (!given || options.mesh !== "polar") return work(problem);
  const reference = compile(problem);
  // A target that the line lacks is refused before any solve.
  if (reference.defects.length === 0) targetOf(reference, options.target);
  let followed: Followed = reference.demands.softMode ? await settled(problem, given, options) : { problem };
  for (let moves = 0; ; moves++) {
    try {
      return await work(followed.problem, followed.resting);
    } catch (error) {
      const { dislocation = given, defects = [] } = followed.problem;
      if (!(error instanceof CoreMoved)) throw error;
      if (moves === MOST_MOVES / 2) throw restless(given, dislocation);
      // The line without its point defects must stay where it is, to be compared with.
      followed =
        defects.length > 0
          ? {
              ...followed,
              problem: { ...problem, dislocation: widened(problem, dislocation, error.found.extent) },
            }
          : await settled(followed.problem, given, options, error.found);
    }
  }
}
