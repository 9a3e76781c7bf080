import type { Edits, Solution, Vector3 } from "@optatc/core";
import { nearestSite, undeformedPoint, type Crystal } from "@optatc/lattice";
import { vec } from "@optatc/linalg";

/** The extra atom is sought within this many spacings of where it was put. It may have pushed another off its site. */
const REACH = 3;

/** Where a single interstitial has come to rest: the position of the atom that is furthest from any site. */
export function extraAtomOf({ lattice }: Crystal, solution: Solution, edits?: Edits): Vector3 | undefined {
  if (!edits || edits.added.length !== 1 || edits.removed.length > 0) return undefined;
  const { positions, displacements, species } = solution.atoms();
  let furthest: { place: Vector3; distance: number } | undefined;
  for (let atom = 0; atom < species.length; atom++) {
    const start = vec.at(positions, atom);
    if (vec.norm(vec.sub(start, edits.added[0].position)) > REACH * lattice.spacing) continue;
    const place = vec.add(start, vec.at(displacements, atom));
    const distance = vec.norm(nearestSite(lattice, undeformedPoint(lattice, place)).shift);
    if (distance > (furthest?.distance ?? 0)) furthest = { place, distance };
  }
  return furthest?.place;
}
