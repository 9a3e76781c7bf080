import type { Configuration, Matrix3, Site, Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { deformedCell } from "./lattice.js";
import { motifOf, shellRadius, stencil, type Bond, type Crystal } from "./stencil.js";

/** Site m of the perfect crystal as a potential sees it. `bonds` defaults to its {@link stencil}. */
export function perfectSite(
  crystal: Crystal,
  m: number,
  bonds: readonly Bond[] = stencil(crystal, 0, m),
): Site {
  const motif = motifOf(crystal);
  return {
    species: motif[m].species,
    count: bonds.length,
    bonds: Float64Array.from(bonds.flatMap((bond) => bond.vector)),
    neighbourSpecies: Int32Array.from(bonds, (bond) => motif[bond.to].species),
  };
}

/** For a potential with `shells`: the neighbours are, for ever, those within `radius` once `metric` is applied. */
export function fixedStencilOf({
  lattice,
  potential: { shells },
}: Crystal): { metric: Matrix3; radius: number } | undefined {
  if (shells === undefined) return undefined;
  return { metric: mat.inverse(lattice.deformation), radius: shellRadius(lattice, shells) };
}

/** The perfect crystal in a periodic cell of so many primitive ones along each vector, the last running fastest. */
export function perfectCell(crystal: Crystal, counts: Vector3 = [1, 1, 1]): Required<Configuration> {
  const { lattice } = crystal;
  const basis = mat.transpose(deformedCell(lattice));
  const motif = motifOf(crystal).map((atom) => ({
    ...atom,
    position: mat.apply(lattice.deformation, atom.position),
  }));
  const cells = Array.from({ length: counts[0] * counts[1] * counts[2] }, (_, k) =>
    vec.combine(basis, [
      Math.floor(k / (counts[1] * counts[2])),
      Math.floor(k / counts[2]) % counts[1],
      k % counts[2],
    ]),
  );
  return {
    positions: Float64Array.from(
      cells.flatMap((cell) => motif.flatMap(({ position }) => vec.add(cell, position))),
    ),
    species: Int32Array.from(cells.flatMap(() => motif.map(({ species }) => species))),
    cell: basis.map((vector, axis) => vec.scale(vector, counts[axis])),
    periodic: counts.map((_, axis) => axis < lattice.basis.length),
  };
}
