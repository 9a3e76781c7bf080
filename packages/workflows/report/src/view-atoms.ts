// Chooses the atoms that a 3D view shows, and measures how much the defect disturbs each.
import type { Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { foreignSpecies } from "./species.js";
import type { Fields } from "./types.js";

/** What a 3D view is made from. */
export interface ViewInput {
  readonly atoms: Fields["atoms"];
  /** The view holds the atoms around these points, such as a core or a crack's tip, and around each foreign atom. */
  readonly centres: readonly Vector3[];
  /** The nearest-neighbour distance. */
  readonly spacing: number;
  /** The unit of length. */
  readonly unit: string;
  /** Where the atoms repeat: one period for a line along z, and two for a plane that is normal to z. */
  readonly periods?: readonly Vector3[];
  /** Sites from which atoms were removed. Those that stay empty are marked. */
  readonly emptied?: readonly Vector3[];
  /** Points at which atoms were put in. The atoms that start there are marked. */
  readonly filled?: readonly Vector3[];
  /** A path to play: the positions of all the atoms at each point, and a few words on that point. */
  readonly path?: readonly { readonly positions: Float64Array; readonly label: string }[];
}

/** An atom of a view. */
export interface ShownAtom {
  readonly species: number;
  /** Whether it is a foreign atom, or one that was put in. */
  readonly isMarked: boolean;
  /** Its position at each point of the path, or its one relaxed position. */
  readonly track: readonly Vector3[];
  /** How far it moves on the path. Without a path, how much the distances to its neighbours have changed. */
  readonly disturbance: number;
}

/** The view reaches this many spacings along x, y and z: from a point defect, a line and a plane. Chosen by eye. */
const REACHES: readonly Vector3[] = [
  [1.75, 1.75, 1.75],
  [4.5, 3.5, 1.4],
  [2.6, 2.6, 2.8],
];
/** More atoms than this hide one another, and make a path play slowly. */
const MOST_ATOMS = 2500;
/** An atom's neighbours are this many nearest ones, which is a close-packed shell, within this many spacings. */
const [NEIGHBOURS, NEIGHBOUR_REACH] = [12, 1.7];
/** An atom belongs to a point if it starts within this many spacings. A dumbbell's atoms do, and a hole's neighbours do not. */
const AT_SITE = 0.5;

interface Box {
  readonly low: Vector3;
  readonly high: Vector3;
}

/** The least box that holds some points, with a margin along each axis. */
export function boxOf(points: readonly Vector3[], margin: Vector3 = vec.zero): Box {
  const corner = (pick: (a: number, b: number) => number, sign: number): Vector3 =>
    vec.from(margin.map((by, c) => points.reduce((end, x) => pick(end, x[c]), points[0][c]) + sign * by));
  return { low: corner(Math.min, -1), high: corner(Math.max, 1) };
}

const isIn = ({ low, high }: Box, x: Vector3): boolean =>
  x.every((own, c) => own >= low[c] && own <= high[c]);

/** The sums of periods that move a point into a box. */
function imagesIn(box: Box, point: Vector3, [period, ...others]: readonly Vector3[]): Vector3[] {
  if (!period) return isIn(box, point) ? [vec.zero] : [];
  // The height of the period over the next one tells how many of it can matter.
  const [next] = others;
  const across = next ? vec.add(period, next, -vec.dot(period, next) / vec.dot(next, next)) : period;
  const middle = Math.round(
    vec.dot(vec.sub(vec.mean([box.low, box.high]), point), across) / vec.dot(across, across),
  );
  const most = Math.ceil(vec.norm(vec.sub(box.high, box.low)) / vec.norm(across) / 2);
  return Array.from({ length: 2 * most + 1 }, (_, k) => vec.scale(period, middle - most + k)).flatMap(
    (shift) => imagesIn(box, vec.add(point, shift), others).map((rest) => vec.add(shift, rest)),
  );
}

/** The distances from a point to its nearest others, in order. Those that are missing count as `reach`. */
function neighbourDistances(point: Vector3, all: readonly Vector3[], reach: number): number[] {
  const found: number[] = [];
  for (const other of all) {
    const square = (other[0] - point[0]) ** 2 + (other[1] - point[1]) ** 2 + (other[2] - point[2]) ** 2;
    if (other !== point && square < reach * reach) found.push(Math.sqrt(square));
  }
  found.sort((a, b) => a - b);
  return Array.from({ length: NEIGHBOURS }, (_, k) => found[k] ?? reach);
}

/** The atoms around the defect, with their periodic images, and the sites among them that are empty. */
export function shownAtoms(input: ViewInput): { atoms: ShownAtom[]; empty: Vector3[] } {
  const { atoms, spacing, periods = [], path, emptied = [], filled = [] } = input;
  const { positions, displacements, species, free } = atoms;
  const indices = Array.from(free.keys());
  const relaxed = positions.map((x, k) => x + displacements[k]);
  const frames = path?.map((point) => point.positions) ?? [relaxed];
  const foreign = foreignSpecies(atoms);
  const isForeign = (atom: number): boolean => foreign.includes(species?.[atom] ?? 0);
  const centres = [...input.centres, ...indices.filter(isForeign).map((atom) => vec.at(relaxed, atom))];
  const reach = vec.scale(REACHES[periods.length], spacing);
  const margin = NEIGHBOUR_REACH * spacing;
  const [box, wider] = [0, margin].map((by) => boxOf(centres, vec.add(reach, [by, by, by])));
  const around = indices.flatMap((atom) =>
    imagesIn(wider, vec.at(frames[0], atom), periods).map((shift) => ({ atom, shift })),
  );
  const [before, after] = [positions, frames[0]].map((flat) =>
    around.map(({ atom, shift }) => vec.add(vec.at(flat, atom), shift)),
  );
  const gap = (x: Vector3): number =>
    centres.reduce((least, centre) => Math.min(least, vec.norm(vec.sub(x, centre))), Infinity);
  const nearest = after
    .flatMap((x, k) => (isIn(box, x) ? { k, gap: gap(x) } : []))
    .sort((a, b) => a.gap - b.gap)
    .slice(0, MOST_ATOMS);
  const change = (k: number): number => {
    const [old, now] = [before, after].map((all) => neighbourDistances(all[k], all, margin));
    return Math.hypot(...old.map((distance, n) => now[n] - distance)) / Math.sqrt(NEIGHBOURS);
  };
  const isAt = (site: Vector3, x: Vector3): boolean => vec.norm(vec.sub(x, site)) < AT_SITE * spacing;
  const shown = nearest.map(({ k }): ShownAtom => {
    const { atom, shift } = around[k];
    const track = frames.map((frame) => vec.add(vec.at(frame, atom), shift));
    const disturbance = path ? Math.max(...track.map((x) => vec.norm(vec.sub(x, track[0])))) : change(k);
    const isMarked = isForeign(atom) || filled.some((site) => isAt(site, before[k]));
    return { species: species?.[atom] ?? 0, isMarked, track, disturbance };
  });
  const empty = emptied
    .flatMap((site) => imagesIn(box, site, periods).map((shift) => vec.add(site, shift)))
    .filter((site) => !before.some((x) => isAt(site, x)));
  return { atoms: shown, empty };
}
