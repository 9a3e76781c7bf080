import { ConvergenceError, type Coupled, type Monitor, type Solution } from "@optatc/core";
import type { Transition } from "@optatc/defects";
import { atomsOf, bondMetric, findPath, SaddleSearch, unconstrained, type Stability } from "@optatc/search";
import { energyOf } from "./accuracy.js";
import { atomsAt, detour, endsOf } from "./ends.js";
import { shortestForm, STILL } from "./forms.js";
import type { PathPoint } from "./types.js";

/** A hump within this share of the barrier below the highest may top it at a larger size. */
const RIVAL = 0.1;
/** A dip deeper than both ends by this share of the barrier is beyond the error of the first size. */
const DEEPER = 0.005;
/** Between equivalent states, humps are mirror images if their heights agree to this share and their places to this. */
const [MIRRORED, SAME_PLACE] = [0.02, 0.03];

/** A saddle of the path, ready to be refined. */
export interface Hump {
  /** Its place among the path's points. */
  readonly index: number;
  readonly field: Float64Array;
  readonly follower: SaddleSearch;
}

/** The path at the first size. */
export interface Route {
  readonly points: readonly PathPoint[];
  /** The highest saddle, then those that might overtake it. */
  readonly humps: readonly Hump[];
  /** The verdict on the highest one's other directions. */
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

/** Finds the path between the solutions of two states, and refuses one that gives no barrier between them. */
export async function findRoute(
  coupled: Coupled,
  transition: Transition,
  initial: Solution,
  final?: Solution,
): Promise<Route> {
  const { monitor } = coupled;
  const { isAt } = transition;
  const { spacing } = transition.reference.crystal.lattice;
  const problem = unconstrained(coupled.equilibrium());
  const atoms = atomsOf(problem);
  const form = shortestForm(transition, initial, final);
  const ends = await endsOf(coupled, transition, form, initial, final);
  const { images, coordinates, slopes, top, stability } = await findPath(
    problem,
    ends,
    bondMetric(atoms, ...ends, spacing),
    monitor,
    detour(atoms, ends, spacing),
    isAt && {
      first: (field) => isAt("first", atomsAt(atoms, field)),
      last: (field) => isAt("last", atomsAt(atoms, field)),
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
  const highest = points[images.indexOf(top)];
  const lowest = points.reduce((least, point) => (point.energy < least.energy ? point : least));
  const end = points[points.length - 1].energy;
  if (lowest.energy < Math.min(0, end) - DEEPER * highest.energy) {
    // Nothing has failed to converge, so the residuals would tell nothing.
    throw new ConvergenceError(
      `The path finds a deeper state, ${(-lowest.energy).toPrecision(4)} below the first one and ${(100 * lowest.coordinate).toFixed(0)} % of the way along, so its top is not the barrier between the two. Compute the barriers to and from that state.`,
      [],
    );
  }
  refuseHigherOrder(stability, highest.energy, monitor);

  const isSymmetric =
    !arrival && "rotation" in transition.final && Math.abs(transition.final.energy) < 1e-6 * highest.energy;
  // Where the path's energy holds the outer atoms, it misses the second state's energy, and may rank the humps wrongly.
  const expected =
    "rotation" in transition.final ? transition.final.energy : energyOf(final ?? initial) - energyOf(initial);
  const bias = Math.abs(end - expected) / highest.energy;
  const isRival = ({ coordinate, energy }: PathPoint): boolean => {
    const mirrored = Math.abs(coordinate + highest.coordinate - 1) < SAME_PLACE;
    const gap = (highest.energy - energy) / highest.energy;
    return gap < RIVAL + bias && !(isSymmetric && mirrored && gap < MIRRORED);
  };
  const humps = [top, ...images.filter((image, k) => image !== top && isRival(points[k]))].flatMap((image) =>
    image.mode
      ? {
          index: images.indexOf(image),
          field: image.field.slice(),
          follower: new SaddleSearch(problem, image.mode),
        }
      : [],
  );
  return { points, humps, stability, departure, arrival };
}

/**
 * The path with the energies of its saddle and its end brought to better values. The change at the end is spread
 * along the path, and that at the saddle in proportion to the height above the line between the ends.
 * @param power - The end's error grows like this power of the way: 2 where held atoms act as a spring, and else 1.
 * @returns The points, and the most that one has changed.
 */
export function rescaled(
  points: readonly PathPoint[],
  saddle: number,
  energy: number,
  end: number,
  power: number,
): { path: PathPoint[]; change: number } {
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
    energy: k === saddle ? energy : Math.min(ceiling, end * point.coordinate + factor * height(point)),
    slope: point.kind
      ? 0
      : end + factor * (point.slope - end - (before - end) * power * point.coordinate ** (power - 1)),
  }));
  return { path, change: Math.max(...path.map((point, k) => Math.abs(point.energy - points[k].energy))) };
}
