import type { Matrix3, Vector3 } from "@optatc/core";
import { withArena } from "@optatc/kernels";
import { deformedCell, spaceGroup, type Decorated, type SpaceOperation } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { kernels } from "./kernels.js";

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

/** The projection on the fields that a group leaves unchanged, on some atoms, in rising order, that it takes to each other. */
export function symmetriser(group: readonly AtomSymmetry[], atoms: Int32Array): Projection {
  if (group.length < 2) return () => {};
  const rotations = group.flatMap(({ rotation }) => rotation.flat());
  // Each orbit is listed once, with an entry for every operation, so an atom on a mirror or an axis comes several times.
  const listed: number[] = [];
  const seen = new Uint8Array((atoms.at(-1) ?? 0) + 1);
  for (let k = 0; k < atoms.length; k++) {
    if (seen[atoms[k]]) continue;
    for (let g = 0; g < group.length; g++) {
      const image = group[g].imageOf(atoms[k]);
      seen[image] = 1;
      listed.push(image);
    }
  }
  const orbits = new Int32Array(listed);
  return (field, nodeOf) =>
    withArena((arena) => {
      const [values, nodes] = [
        arena.doubles(field),
        arena.integers(nodeOf ? orbits.map((atom) => nodeOf[atom]) : orbits),
      ];
      kernels.call("average", values, nodes, nodes.length, arena.doubles(rotations), group.length);
      field.set(values);
    });
}
