import { fromAxes, sitesAround, type Crystal, type NearbySite } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import type { DefectKeys, PlacedDefect } from "./edit.js";
import { pickSites, trace } from "./extent.js";
import { placedInPose, standardPose } from "./pose.js";

/** Removes the atoms nearest to a point, which need not be a site. */
export function sphericalVoid(crystal: Crystal, keys: DefectKeys, label: string): PlacedDefect {
  const given = keys.at ? fromAxes(crystal.lattice, keys.at, `${label}: at`) : vec.zero;
  // A shell that is left unfinished is filled from the same side in every equivalent request.
  const pose = standardPose(crystal, given, () => []);
  return placedInPose(crystal, given, pose, ({ lattice }, centre) => {
    const around = (radius: number): NearbySite[] => sitesAround(lattice, centre, radius);
    const sites = pickSites(lattice, keys, around, ({ offset }) => vec.norm(offset), label);
    const points = sites.map(({ offset }) => vec.add(centre, offset));
    return { centres: trace(lattice, points), removed: sites.map(({ site }) => site), added: [] };
  });
}
