import { InputError, type Vector3 } from "@optatc/core";
import { fromAxes, nearestSite, type Crystal } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { speciesAt, type DefectKeys, type PlacedDefect } from "./edit.js";
import { vacancy } from "./vacancy.js";

/** A dumbbell's atoms start this many spacings from their site: 0.3 a in fcc. */
const REACH = 0.3 * Math.SQRT2;
/** An axis that passes within this many spacings of a neighbour is a close-packed row. */
const ROW = 0.3;

/** Puts two atoms on one site. */
export function dumbbell(crystal: Crystal, keys: DefectKeys, label: string): PlacedDefect {
  const { lattice } = crystal;
  const { at, element, direction } = keys;
  const emptied = vacancy(crystal, { at }, label);
  const [[site], [centre]] = [emptied.removed, emptied.centres];
  const axis = direction ? fromAxes(lattice, direction, `${label}: direction`) : lattice.axes[0];
  if (vec.norm(axis) === 0) throw new InputError(`${label}: direction is zero. Give the dumbbell's axis.`);
  const arm = (reach: number): Vector3 => vec.scale(vec.unit(axis), reach * lattice.spacing);
  // Along a close-packed row the full reach would land next to a neighbour, so the pair shares the room evenly.
  const crowded = [1, -1].some(
    (side) =>
      vec.norm(nearestSite(lattice, vec.add(centre, arm(2 * REACH), side)).shift) < ROW * lattice.spacing,
  );
  const reach = crowded ? 1 / 3 : REACH;
  return {
    ...emptied,
    added: [
      { site, shift: arm(reach), species: speciesAt(crystal, site, element, label) },
      { site, shift: arm(-reach), species: speciesAt(crystal, site, undefined, label) },
    ],
  };
}
