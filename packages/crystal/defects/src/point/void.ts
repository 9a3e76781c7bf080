import { fromAxes, sitesAround, type Crystal } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import type { DefectKeys, PlacedDefect } from "./edit.js";
import { pickSites, trace } from "./extent.js";

/** Removes the atoms nearest to a point, which need not be a site. */
export function sphericalVoid({ lattice }: Crystal, keys: DefectKeys, label: string): PlacedDefect {
  const centre = keys.at ? fromAxes(lattice, keys.at, `${label}: at`) : vec.zero;
  const sites = pickSites(
    lattice,
    keys,
    (radius) => sitesAround(lattice, centre, radius),
    ({ offset }) => vec.norm(offset),
    label,
  );
  const points = sites.map(({ offset }) => vec.add(centre, offset));
  return { centres: trace(lattice, points), removed: sites.map(({ site }) => site), added: [] };
}
