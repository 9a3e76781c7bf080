import { InputError, type Vector3 } from "@optatc/core";
import { PointBins, TIE, type Lattice, type NearbySite } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { PROBLEM_LIMITS } from "../limits.js";
import type { DefectKeys } from "./edit.js";

/** Up to this many points each become a centre, which keeps all the symmetry of a small cluster. */
const FEW_POINTS = 64;
/** The centres of a larger defect leave no site further than this many spacings from one. */
const CENTRE_GAP = 1.45;
/** No point lies further than this from a site. With the gap it stays under 2.5, where a search for a tolerance starts. */
const BETWEEN_SITES = 1;

/** The widest search for sites, in spacings. A loop of as many atoms as are allowed is narrower. */
const FARTHEST = 120;

/** How far, in spacings, a point among this many edited sites may lie from a centre. */
export function gapFor(count: number): number {
  return count > FEW_POINTS ? CENTRE_GAP + BETWEEN_SITES : 0;
}

/** Centres that follow the shape of a wide defect, given the points at which it edits the crystal. */
export function trace({ spacing }: Lattice, points: readonly Vector3[]): Vector3[] {
  const middle = vec.mean(points);
  const distance = (point: Vector3): number => vec.norm(vec.sub(point, middle));
  const taken = new PointBins(spacing * (points.length > FEW_POINTS ? CENTRE_GAP : TIE));
  // From the outside in, so that the outermost points are centres and the core reaches its full radius beyond them.
  return points
    .toSorted((a, b) => distance(b) - distance(a))
    .filter((point) => {
      if (taken.hasNear(point)) return false;
      taken.add(point);
      return true;
    });
}

/**
 * The sites that `radius` or `count` picks. `around` lists the sites whose `distance`
 * is within a radius. A shell that `count` leaves unfinished is filled from one side, which keeps the shape compact.
 */
export function pickSites(
  { spacing }: Lattice,
  { radius, count }: DefectKeys,
  around: (radius: number) => NearbySite[],
  distance: (site: NearbySite) => number,
  label: string,
): NearbySite[] {
  const most = PROBLEM_LIMITS.sites;
  if ((radius === undefined) === (count === undefined))
    throw new InputError(
      `${label} needs its size. Give either radius, a length, or count, a number of atoms.`,
    );
  if (count !== undefined && !(Number.isInteger(count) && count >= 1 && count <= most))
    throw new InputError(`${label}: count is ${count}. Give a whole number from 1 to ${most}.`);
  if (radius !== undefined && !(radius > 0))
    throw new InputError(`${label}: radius is ${radius}. Give a positive length.`);
  // The search widens step by step, so that a vast radius is refused before it is ever listed.
  let sites: NearbySite[] = [];
  for (let reach = spacing, done = false; !done; reach *= 1.3) {
    if (reach > FARTHEST * spacing)
      throw new InputError(`${label} is too wide for this lattice. Make it smaller.`);
    sites = around(Math.min(reach, radius ?? Infinity));
    done = sites.length >= (count ?? most + 1) || reach >= (radius ?? Infinity);
  }
  if (count === undefined) {
    if (sites.length > 0 && sites.length <= most) return sites;
    throw new InputError(
      sites.length === 0
        ? `${label}: no site lies within the radius ${radius}. Enlarge it, or change "at".`
        : `${label}: the radius ${radius} takes in more than the limit of ${most} sites. Make it smaller.`,
    );
  }
  const last = distance(sites.toSorted((a, b) => distance(a) - distance(b))[count - 1]);
  const picked = sites.filter((site) => distance(site) < last - TIE * spacing);
  const shell = sites.filter((site) => Math.abs(distance(site) - last) <= TIE * spacing).reverse();
  for (let side = vec.zero; picked.length < count;) {
    const leaning = shell.map(({ offset }) => Math.round(vec.dot(offset, side) / (TIE * spacing ** 2)));
    const [next] = shell.splice(leaning.indexOf(Math.max(...leaning)), 1);
    picked.push(next);
    side = vec.add(side, next.offset);
  }
  return picked;
}
