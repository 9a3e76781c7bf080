import { cached, type Matrix3, type Vector3 } from "@optatc/core";
import { motifOf, spaceGroup, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { PeriodicAtoms, Permutation } from "./cell-symmetry.js";

/** A periodic cell whose atoms can be moved to measure its Hessian. */
export interface VibratingCell extends PeriodicAtoms {
  /** The perfect crystal that it is a cell of. */
  readonly crystal: Crystal;
  /** The site that each atom belongs to, numbered so that its remainder by the motif's size is its place in the motif. */
  readonly sites: Int32Array;
  /** The mass of each species. */
  readonly masses: readonly number[];
  /** How far an atom is moved each way. */
  readonly step: number;
  /** The forces at some positions. */
  forces(positions: Float64Array): Float64Array;
}

/**
 * The axes along which the atom of each site of the motif is moved. Sites that a symmetry joins get axes that it joins.
 * The error of a difference is then the same in the perfect crystal and far from a defect, and cancels.
 */
const axesOf = cached((crystal: Crystal): Matrix3[] =>
  motifOf(crystal).map((_, m) => {
    const first = spaceGroup(crystal).reduce((best, own) =>
      own.images[m].to < best.images[m].to ? own : best,
    );
    return first.images[m].to === m ? mat.identity : first.rotation;
  }),
);

/**
 * One atom's rows of the dynamical matrix, by central differences of forces: nine numbers for each atom, by rows.
 * @param keeping - Symmetries that leave the atom where it is. A move that they make of an earlier one costs no force call.
 */
export function rowsOf(
  cell: VibratingCell,
  atom: number,
  keeping: readonly Permutation[] = [],
): Float64Array {
  const { positions, species, masses, step, crystal, periods } = cell;
  const measured: { move: Vector3; forces: Float64Array }[] = [];
  const forcesAfter = (move: Vector3): Float64Array => {
    for (const { rotation, images } of keeping) {
      const known = measured.find((own) => vec.dot(mat.apply(rotation, own.move), move) > 1 - 1e-9);
      if (!known) continue;
      const [turned, forces] = [mat.applyToAll(rotation, known.forces), new Float64Array(positions.length)];
      for (let k = 0; k < turned.length; k++) forces[3 * images[(k / 3) | 0] + (k % 3)] = turned[k];
      return forces;
    }
    const moved = positions.slice();
    moved.set(vec.add(vec.at(positions, atom), move, step), 3 * atom);
    return measured[measured.push({ move, forces: cell.forces(moved) }) - 1].forces;
  };
  const rows = new Float64Array(3 * positions.length);
  const frames = axesOf(crystal);
  for (const axis of frames[cell.sites[atom] % frames.length].slice(0, periods.length)) {
    const [ahead, behind] = [forcesAfter(axis), forcesAfter(vec.scale(axis, -1))];
    for (let other = 0; other < species.length; other++) {
      const weight = 1 / (2 * step * Math.sqrt(masses[species[atom]] * masses[species[other]]));
      for (let j = 0; j < 3; j++) {
        const change = weight * (behind[3 * other + j] - ahead[3 * other + j]);
        for (let i = 0; i < 3; i++) rows[9 * other + 3 * i + j] += axis[i] * change;
      }
    }
  }
  return rows;
}

/** Entries under this share of an atom's own stiffness are the rounding of forces that are zero. */
const ROUNDING = 1e-10;

/** The atoms that `atom` is coupled to by its rows. */
export function coupledTo(rows: Float64Array, atom: number): number[] {
  const least = ROUNDING * Math.hypot(...rows.subarray(9 * atom, 9 * atom + 9));
  const others: number[] = [];
  for (let k = 0; k < rows.length; k++) {
    if (Math.abs(rows[k]) <= least) continue;
    const other = (k / 9) | 0;
    others.push(other);
    k = 9 * other + 8;
  }
  return others;
}
