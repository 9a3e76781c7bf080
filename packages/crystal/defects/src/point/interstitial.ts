import type { Vector3 } from "@optatc/core";
import { fromAxes, nearestSite, type Crystal, type Lattice } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { speciesAt, type DefectKeys, type PlacedDefect } from "./edit.js";
import { nearestHole } from "./holes.js";

/** The point of the conventional cell furthest from every atom, on a grid of twelfths. */
function largestHole(lattice: Lattice): Vector3 {
  let best = { position: vec.zero, depth: 0 };
  for (let code = 0; code < 7 ** lattice.dimension; code++) {
    const twelfths = lattice.axes.map((_, axis) => (Math.floor(code / 7 ** axis) % 7) / 12);
    const position = vec.combine(lattice.axes, twelfths);
    const depth = vec.norm(nearestSite(lattice, position).shift);
    if (depth > best.depth * (1 + 1e-9)) best = { position, depth };
  }
  return best.position;
}

/** Adds one atom between the sites. */
export function interstitial(
  crystal: Crystal,
  { at, element, site: hole }: DefectKeys,
  label: string,
): PlacedDefect {
  const { lattice } = crystal;
  const given = at && fromAxes(lattice, at, `${label}: at`);
  const position = hole
    ? nearestHole(lattice, hole, given ?? vec.zero, label)
    : (given ?? largestHole(lattice));
  const { site, shift } = nearestSite(lattice, position);
  const species = element === undefined ? crystal.species : speciesAt(crystal, site, element, label);
  return { centres: [position], removed: [], added: [{ site, shift, species }] };
}
