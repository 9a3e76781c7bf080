import {
  ConvergenceError,
  withUnit,
  type AtomFields,
  type Coupled,
  type FieldAtoms,
  type Monitor,
  type Solution,
  type SitePotential,
} from "@optatc/core";
import type { Transition } from "@optatc/defects";
import {
  atomsOf,
  bondMetric,
  findPath,
  SaddleSearch,
  strainBetween,
  unconstrained,
  type Image,
  type Stability,
} from "@optatc/search";
import { energyOf } from "./accuracy.js";
import { atomsAt, detour, endsOf } from "./ends.js";
import { shortestForm, STILL } from "./forms.js";
import { likenessOf, shapeOf, type Likeness } from "./likeness.js";
import { turningPoints, type Stop } from "./stops.js";
import type { BarrierStep, PathPoint } from "./types.js";

/** A hump within this share of the barrier below the highest may top it at a larger size. */
const RIVAL = 0.1;
/** A dip deeper than both ends by this share of the barrier is beyond the error of the first size. */
const DEEPER = 0.005;
/** One that is deeper by this share of the path's height stays so however the images settle, and ends the search at once. */
const FAR_DEEPER = 0.1;
/** Two points may be images of each other if their heights agree to this share of the barrier, and mirrored places to this. */
const [MIRRORED, SAME_PLACE] = [0.02, 0.03];
/** Points of a path that differ by less strain than this are too close for their shapes to be told apart. */
const DISTINCT = 0.1;

/** The path at the first size. */
export interface Route {
  readonly points: readonly PathPoint[];
  /** The numbers of the points where its steps begin, peak and end: a minimum and a saddle by turns. */
  readonly turns: readonly number[];
  /** Those of them between its ends. */
  readonly stops: readonly Stop[];
  /** The number of the highest saddle. */
  readonly top: number;
  /** The minima that are the first state again, by their numbers. */
  readonly repeats: ReadonlyMap<number, BarrierStep["endsIn"]>;
  /** The verdict on the highest saddle's other directions. */
  readonly stability?: Stability;
  /** Where the path begins, if that is another form of the first state. */
  readonly departure?: Float64Array;
  /** Where the path ends, if that is another form of the second state, such as a core of the opposite polarity. */
  readonly arrival?: Float64Array;
}

/** Refuses a saddle that has a second unstable direction. */
export function refuseHigherOrder(stability: Stability | undefined, energy: number, monitor: Monitor): void {
  if (stability?.kind !== "saddle") return;
  monitor.fail(
    `The top of the path, ${energy.toPrecision(5)} above the first state, is a saddle of higher order and no barrier: it has more than one unstable direction`,
    "Split the path at a state beside it, or start from a larger size",
  );
}

/** A path has passed a state that is deeper than both its ends. */
export class DeeperState extends ConvergenceError {
  /** How far it lies below the first state, at least. */
  readonly depth: number;
  /** Its atoms. */
  readonly atoms: AtomFields;

  constructor(depth: number, atoms: AtomFields, potential: SitePotential) {
    // Nothing has failed to converge, so the residuals would tell nothing.
    super(
      `The path finds a deeper state, at least ${withUnit(depth.toPrecision(3), "eV", potential)} below the first one. With this potential the defect would come to rest there, so the path's top is not its barrier. Give that state as one end.`,
      [],
    );
    this.depth = depth;
    this.atoms = atoms;
  }
}

/** Refuses a path that goes more than `margin` below both its ends. */
function refuseDeeper(
  potential: SitePotential,
  atoms: FieldAtoms,
  images: readonly Image[],
  margin: number,
): void {
  const [first, last] = [images[0], images[images.length - 1]];
  const { energy, field } = images.reduce((least, image) => (image.energy < least.energy ? image : least));
  if (energy < Math.min(first.energy, last.energy) - margin)
    throw new DeeperState(first.energy - energy, atomsAt(atoms, field), potential);
}

function refuseFarDeeper(potential: SitePotential, atoms: FieldAtoms, images: readonly Image[]): void {
  const energies = images.map(({ energy }) => energy);
  refuseDeeper(potential, atoms, images, FAR_DEEPER * (Math.max(...energies) - Math.min(...energies)));
}

function repeatOf({ isMoved, isTurned }: Likeness): BarrierStep["endsIn"] {
  if (isMoved) return isTurned ? "first state moved and turned" : "first state moved";
  return isTurned ? "first state turned" : "first state";
}

/** Finds the path between the solutions of two states, and refuses one that gives no barrier between them. */
export async function findRoute(
  coupled: Coupled,
  transition: Transition,
  initial: Solution,
  final?: Solution,
): Promise<Route> {
  const { monitor } = coupled;
  const { isAt, reference } = transition;
  const {
    lattice: { spacing },
    potential,
  } = reference.crystal;
  const problem = unconstrained(coupled.equilibrium());
  const atoms = atomsOf(problem);
  const form = shortestForm(transition, initial, final);
  const ends = await endsOf(coupled, transition, form, initial, final);
  const { images, coordinates, slopes, top, stability } = await findPath(
    problem,
    ends,
    bondMetric(atoms, ...ends, spacing),
    monitor,
    {
      via: detour(atoms, ends, spacing),
      forms: isAt && {
        first: (field) => isAt("first", atomsAt(atoms, field)),
        last: (field) => isAt("last", atomsAt(atoms, field)),
      },
      // A path that may yet be cut has no ends to compare with.
      watch: isAt ? undefined : (rough) => refuseFarDeeper(potential, atoms, rough),
    },
  );
  const [first, last] = [images[0].field, images[images.length - 1].field];
  const isCut = [first, last].some((field, end) => field.some((value, k) => value !== ends[end][k]));
  const arrival = isCut ? last : undefined;
  const departure = form[0] !== STILL || first.some((value, k) => value !== ends[0][k]) ? first : undefined;
  const { cell } = initial.atoms();
  const points = images.map(({ field, energy, kind }, k) => ({
    coordinate: coordinates[k],
    energy: energy - images[0].energy,
    slope: slopes[k],
    ...(kind && { kind }),
    atoms: () => ({ ...atomsAt(atoms, field), ...(cell && { cell }) }),
  }));
  if (!top)
    return monitor.fail("The path has no hump, so one of its ends is no minimum", "Start from a larger size");
  const [highest, end] = [points[images.indexOf(top)], points[points.length - 1]];
  const turns = turningPoints(images);
  const shapes = new Map(turns.map((k) => [k, shapeOf(reference, points[k].atoms())]));
  const repeats = new Map(
    turns.flatMap((k) => {
      const likeness = k > 0 && !images[k].mode && likenessOf(reference, shapes.get(0), shapes.get(k));
      return likeness ? [[k, repeatOf(likeness)] as const] : [];
    }),
  );
  refuseDeeper(
    potential,
    atoms,
    images.filter((_, k) => points[k] === end || !repeats.has(k)),
    DEEPER * highest.energy,
  );
  refuseHigherOrder(stability, highest.energy, monitor);

  // A line has no shape. Between equal valleys, its humps are taken for mirror images where they look so.
  const isSymmetric =
    !shapes.get(0) &&
    !arrival &&
    "rotation" in transition.final &&
    Math.abs(transition.final.energy) < 1e-6 * highest.energy;
  // Where the path's energy holds the outer atoms, it misses the second state's energy, and may rank the humps wrongly.
  const expected =
    "rotation" in transition.final ? transition.final.energy : energyOf(final ?? initial) - energyOf(initial);
  const bias = Math.abs(end.energy - expected);
  const twinOf = (k: number, other: number): Stop["twin"] => {
    const gap = Math.abs(points[k].energy - points[other].energy);
    if (points[k].kind !== points[other].kind || gap > MIRRORED * highest.energy + bias) return undefined;
    if (isSymmetric && Math.abs(points[k].coordinate + points[other].coordinate - 1) < SAME_PLACE)
      return gap < MIRRORED * highest.energy ? { index: other, doubt: gap } : undefined;
    const isImage =
      strainBetween(problem, images[k].field, images[other].field) > DISTINCT &&
      likenessOf(reference, shapes.get(other), shapes.get(k));
    return isImage ? { index: other, doubt: 0 } : undefined;
  };
  // Of several images of one state, the highest is solved, so that the top always is.
  const solved = [0, points.length - 1];
  const stops = turns
    .slice(1, -1)
    .sort((one, other) => points[other].energy - points[one].energy)
    .map((index): Stop => {
      const { field, mode } = images[index];
      const [twin] = solved.flatMap((other) => twinOf(index, other) ?? []);
      if (!twin) solved.push(index);
      return {
        index,
        field,
        twin,
        atoms: points[index].atoms,
        follower: mode && new SaddleSearch(problem, mode),
        isRival: !!mode && !twin && points[index].energy > (1 - RIVAL) * highest.energy - bias,
        runs: [],
      };
    });
  return { points, turns, stops, top: images.indexOf(top), repeats, stability, departure, arrival };
}

/**
 * The path with the energies of its saddle and its end brought to better values. The change at the end is spread
 * along the path, and that at the saddle in proportion to the height above the line between the ends.
 * @param known - The energies of the points that were solved, by their numbers.
 * @param power - The end's error grows like this power of the way: 2 where held atoms act as a spring, and else 1.
 * @returns The points, and the most that one has changed.
 */
export function rescaled(
  points: readonly PathPoint[],
  saddle: number,
  known: ReadonlyMap<number, number>,
  power: number,
): { path: PathPoint[]; change: number } {
  const [energy = NaN, end = NaN] = [saddle, points.length - 1].map((k) => known.get(k));
  const before = points[points.length - 1].energy;
  const top = points[saddle];
  const height = ({ energy: own, coordinate }: PathPoint): number =>
    own - end * coordinate - (before - end) * coordinate ** power;
  const scale = (energy - end * top.coordinate) / height(top);
  // A saddle that lies about on that line has no height to scale, and is moved by itself.
  const factor = Math.abs(scale - 1) < 0.5 ? scale : 1;
  // A hump that the first size put higher has since proved lower, or is a mirror image.
  const ceiling = energy * (1 - 1e-12);
  const path = points.map((point, k) => ({
    ...point,
    energy:
      k === saddle
        ? energy
        : Math.min(ceiling, known.get(k) ?? end * point.coordinate + factor * height(point)),
    slope: point.kind
      ? 0
      : end + factor * (point.slope - end - (before - end) * power * point.coordinate ** (power - 1)),
  }));
  return { path, change: Math.max(...path.map((point, k) => Math.abs(point.energy - points[k].energy))) };
}
