import { InputError, type Solution, type Vector3 } from "@optatc/core";
import {
  atomAt,
  atomsOf,
  DEFECT_KINDS,
  layoutOf,
  placeDefects,
  rangeOf,
  spanOf,
  turned,
  wrapped,
  type PointDefect,
  type SlabAtom,
  type Stack,
  type StackAtom,
} from "@optatc/defects";
import { motifOf, spaceGroup } from "@optatc/lattice";
import { mat, positionKey, vec } from "@optatc/linalg";
import { shiftOf } from "./describe.js";
import { relaxedOf } from "./exterior.js";
import { Host, isAbove, NEIGHBOUR } from "./host.js";
import type { Relaxed } from "./relax.js";

/** Two sites are compared by their distances to the atoms up to this many spacings beyond the plane. */
const SEEN = 2;
/** They are equal if those distances agree to this many spacings. Relaxed symmetric sites agree to a hundredth of it. */
const EQUAL = 1e-3;

/** A site near a plane. */
export interface PlaneSite {
  /** Its place in the conventional cell's axes, as a point defect's `at`. */
  readonly at: readonly number[];
  /** Its relaxed position in the plane's frame. */
  readonly position: Vector3;
  /** Its distance from the cut, or from the middle of a boundary. */
  readonly distance: number;
  /** The number of the first site whose surroundings are the same. */
  readonly equalTo: number;
}

/** The places of a point defect in one primitive cell above the cut: the sites of its own site's element, or the holes that symmetry makes of its own. */
function placesOf(host: Host, point: PointDefect): Vector3[] {
  const { crystal, step, periods } = host.relaxed.layout.stack;
  const { deformation } = crystal.lattice;
  const [{ centres, removed }] = placeDefects(crystal, [point]);
  const motif = motifOf(crystal);
  const centre = mat.apply(deformation, centres[0]);
  const points =
    DEFECT_KINDS[point.kind].centre === "site"
      ? motif
          .filter(({ species }) => species === motif[removed[0].index].species)
          .map(({ position }) => position)
      : spaceGroup(crystal).map(({ rotation, translation }) =>
          mat.apply(mat.inverse(deformation), vec.add(mat.apply(rotation, centre), translation)),
        );
  const places = points.map((own) => {
    const place = host.inFrame(own);
    return wrapped(periods, vec.add(place, step, -Math.floor(place[2] / step[2] + 1e-9)));
  });
  return [...new Map(places.map((place) => [positionKey(place), place])).values()];
}

/** The distances from a point to the atoms within reach of it, over all their periodic images. */
function neighboursOf(
  point: Vector3,
  atoms: readonly StackAtom[],
  periods: Stack["periods"],
  reach: number,
): { length: number; species: number }[] {
  const [[along], [skew, across]] = periods;
  const rows = Math.ceil(reach / across + 0.5);
  const columns = Math.ceil((reach + rows * Math.abs(skew)) / along + 1);
  const near = [];
  for (const { position, species } of atoms) {
    const [x, y, z] = wrapped(periods, vec.sub(position, point));
    for (let j = -rows; j <= rows && Math.abs(z) < reach; j++)
      for (let i = -columns; i <= columns; i++) {
        const length = Math.hypot(x + i * along + j * skew, y + j * across, z);
        if (length < reach) near.push({ length, species });
      }
  }
  return near;
}

/** The height of a boundary, which may have moved off the cut as it relaxed: the mean of its atoms', by how much their surroundings changed. */
function middleOf({ layout, depth }: Relaxed, atoms: readonly SlabAtom[]): number {
  const { stack } = layout;
  const reach = SEEN * stack.crystal.lattice.spacing;
  const perfect = atomsOf(layoutOf(stack, "shifted"), rangeOf(layout, depth));
  const crowding = (point: Vector3, others: readonly StackAtom[]): number =>
    neighboursOf(point, others, stack.periods, reach).reduce(
      (sum, { length }) => sum + (1 - length / reach) ** 2,
      0,
    );
  let [moment, total] = [0, 0];
  for (const { n, position } of atoms.filter((atom) => Math.abs(atom.position[2]) < depth - reach)) {
    const weight = (crowding(position, atoms) - crowding(atomAt(stack, n).position, perfect)) ** 2;
    [moment, total] = [moment + weight * position[2], total + weight];
  }
  return total > 0 ? moment / total : 0;
}

/** The sites that a point defect can take within a distance of a relaxed plane, in one of its periods, nearest first. */
export function sitesOnPlane(solution: Solution, point: PointDefect, radius: number): PlaneSite[] {
  if (point.kind === "adatom")
    throw new InputError("An adatom has no sites of the crystal to be mapped. Sweep over its at instead.");
  const relaxed = relaxedOf(solution) as Relaxed;
  const { layout, depth, displacements } = relaxed;
  const { stack, upper, copies } = layout;
  const { spacing } = stack.crystal.lattice;
  const host = new Host(relaxed);
  const periods = spanOf(layout);
  const atoms = atomsOf(layout, rangeOf(layout, depth)).map((atom) => ({
    ...atom,
    place: atom.position,
    position: vec.add(atom.position, displacements(atom)),
  }));
  const middle = upper === "turned" ? middleOf(relaxed, atoms) : 0;
  const onSite = DEFECT_KINDS[point.kind].centre === "site";
  const cells = Math.ceil((radius + Math.abs(middle) + spacing) / stack.step[2]);
  const slide = vec.sub(shiftOf(relaxed), [layout.shift[0], layout.shift[1], 0]);
  const found: Omit<PlaneSite, "equalTo">[] = [];
  for (const own of placesOf(host, point))
    for (let k = -cells; k < (upper === "none" || upper === "parted" ? 0 : cells); k++)
      for (let copy = 0; copy < copies[0] * copies[1]; copy++) {
        const along = vec.combine(stack.periods, [copy % copies[0], Math.floor(copy / copies[0])]);
        const before = wrapped(periods, vec.add(vec.add(own, stack.step, k), along));
        const place = isAbove(before) ? vec.add(turned(layout, 0, before), layout.shift) : before;
        const gaps = atoms.map((atom) => vec.norm(wrapped(periods, vec.sub(atom.place, place))) / spacing);
        const nearest = gaps.reduce((best, gap, atom) => (gap < gaps[best] ? atom : best), 0);
        const isFree = onSite ? gaps[nearest] < EQUAL : gaps[nearest] > NEIGHBOUR.closest;
        const position = wrapped(
          periods,
          onSite ? atoms[nearest].position : vec.add(place, slide, Number(isAbove(before))),
        );
        const distance = Math.abs(position[2] - middle);
        if (isFree && distance <= radius) found.push({ at: host.nameOf(before), position, distance });
      }
  found.sort((one, other) => one.distance - other.distance);

  // An axis tells apart sites with the same surroundings, and a hole's own are not known before it is filled.
  const isRound =
    onSite && !(DEFECT_KINDS[point.kind] as { takes?: readonly string[] }).takes?.includes("direction");
  const reach = radius + SEEN * spacing;
  const surroundings = found.map(({ position }) =>
    // Each element has its own range of numbers, so that one sorted list compares them all.
    (isRound ? neighboursOf(position, atoms, periods, reach) : [])
      .map(({ length, species }) => length + 2 * reach * species)
      .sort((a, b) => a - b),
  );
  const areEqual = (one: number[], other: number[]): boolean =>
    isRound &&
    one.length === other.length &&
    one.every((length, k) => Math.abs(length - other[k]) < EQUAL * spacing);
  return found.map((site, k) => ({
    ...site,
    equalTo: surroundings.findIndex((other, l) => l === k || areEqual(surroundings[k], other)),
  }));
}
