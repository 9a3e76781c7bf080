import type { Matrix3, Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { deformedCell } from "./lattice.js";
import { spaceGroup, type Decorated, type SpaceOperation } from "./space-group.js";

/** Positions that agree to this share of a spacing are taken to each other by a symmetry. */
export const SAME_PLACE = 1e-7;

/** The crystal's symmetries that leave a deformed point where it is. Those of a defect there are among them. */
export function symmetriesAbout(crystal: Decorated, centre: Vector3): SpaceOperation[] {
  const toCells = mat.inverse(deformedCell(crystal.lattice));
  return spaceGroup(crystal).flatMap(({ rotation, translation: own, turn, images }) => {
    const translation = vec.sub(centre, mat.apply(rotation, centre));
    const gap = mat.apply(toCells, vec.sub(translation, own));
    const shift = vec.from(gap.map(Math.round));
    if (vec.norm(vec.sub(gap, shift)) > SAME_PLACE) return [];
    return [
      {
        rotation,
        translation,
        turn,
        images: images.map(({ to, offset }) => ({ to, offset: vec.add(offset, shift) })),
      },
    ];
  });
}

/** A symmetry of some numbered atoms. */
export interface AtomSymmetry {
  /** It turns displacements. */
  readonly rotation: Matrix3;
  /** Where an atom goes. */
  imageOf(atom: number): number;
}

/** Replaces a field by its mean over a group. `nodeOf` gives each atom's place in the field, if that is not its number. */
export type Projection = (field: Float64Array, nodeOf?: Int32Array) => void;

/** The projection on the fields that a group leaves unchanged, on some atoms that it takes to each other. */
export function symmetriser(group: readonly AtomSymmetry[], atoms: Iterable<number>): Projection {
  const order = group.length;
  if (order < 2) return () => {};
  const r = Float64Array.from(group.flatMap(({ rotation }) => rotation.flat()));
  // Each orbit is listed once, with an entry for every operation, so an atom on a mirror or an axis comes several times.
  const orbits: number[] = [];
  const seen = new Set<number>();
  for (const atom of atoms) {
    for (let k = seen.has(atom) ? order : 0; k < order; k++)
      seen.add(orbits[orbits.push(group[k].imageOf(atom)) - 1]);
  }
  const average = (field: Float64Array, nodes: readonly number[], first: number): void => {
    let x = 0;
    let y = 0;
    let z = 0;
    for (let k = 0, e = 0; k < order; k++, e += 9) {
      const at = 3 * nodes[first + k];
      x += r[e] * field[at] + r[e + 3] * field[at + 1] + r[e + 6] * field[at + 2];
      y += r[e + 1] * field[at] + r[e + 4] * field[at + 1] + r[e + 7] * field[at + 2];
      z += r[e + 2] * field[at] + r[e + 5] * field[at + 1] + r[e + 8] * field[at + 2];
    }
    for (let k = 0, e = 0; k < order; k++)
      for (let c = 0; c < 3; c++, e += 3)
        field[3 * nodes[first + k] + c] = (r[e] * x + r[e + 1] * y + r[e + 2] * z) / order;
  };
  return (field, nodeOf) => {
    const nodes = nodeOf ? orbits.map((atom) => nodeOf[atom]) : orbits;
    for (let first = 0; first < nodes.length; first += order) average(field, nodes, first);
  };
}
