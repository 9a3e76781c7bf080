import type { Matrix3, Site } from "@optatc/core";
import { mat } from "@optatc/linalg";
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
