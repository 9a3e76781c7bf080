import { InputError, type SitePotential, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { cellMatrix, deformedCell, type Lattice } from "./lattice.js";

/** A perfect crystal under a potential. */
export interface Crystal {
  /** Where the atoms sit. */
  readonly lattice: Lattice;
  /** How they interact. */
  readonly potential: SitePotential;
  /** The host, as an index into the potential's species. */
  readonly species: number;
  /** The host's name, where it has one. */
  readonly element?: string;
  /** The species at each site of the lattice's motif. Default: the host at all. */
  readonly motifSpecies?: readonly number[];
}

/** The atoms of one primitive cell: their undeformed positions and their species. */
export function motifOf({
  lattice,
  species,
  motifSpecies,
}: Crystal): { position: Vector3; species: number }[] {
  return (lattice.motif ?? [vec.zero]).map((position, m) => ({
    position,
    species: motifSpecies?.[m] ?? species,
  }));
}

/** A lattice vector. */
export interface Bond {
  /** Its integer coordinates. */
  readonly offset: Vector3;
  /** The vector in the deformed crystal. */
  readonly vector: Vector3;
  /** The length by which it was selected. */
  readonly length: number;
}

/** The most lattice points searched for one atom's neighbours. */
const MAX_CANDIDATES = 200_000;

/** The non-zero lattice vectors shorter than `radius`, shortest first, measured before or after the deformation. */
export function bondsWithin(lattice: Lattice, radius: number, metric: "deformed" | "undeformed"): Bond[] {
  const deformed = deformedCell(lattice);
  const measured = metric === "deformed" ? deformed : cellMatrix(lattice);
  const [ni, nj, nk] = mat
    .inverse(measured)
    .map((row, axis) => (axis < lattice.basis.length ? Math.floor(radius * vec.norm(row)) : 0));
  if (!((2 * ni + 1) * (2 * nj + 1) * (2 * nk + 1) <= MAX_CANDIDATES)) {
    throw new InputError(
      `A range of ${radius.toPrecision(4)} gives an atom tens of thousands of neighbours. Check crystal.a, crystal.deformation and the potential's cutoff.`,
    );
  }
  const bonds: Bond[] = [];
  for (let i = -ni; i <= ni; i++) {
    for (let j = -nj; j <= nj; j++) {
      for (let k = -nk; k <= nk; k++) {
        const offset: Vector3 = [i, j, k];
        const length = vec.norm(mat.apply(measured, offset));
        if (length > 0 && length < radius)
          bonds.push({ offset, vector: mat.apply(deformed, offset), length });
      }
    }
  }
  return bonds.sort((a, b) => a.length - b.length);
}

/** The undeformed distance halfway between neighbour shell number `shells` and the next. */
export function shellRadius(lattice: Lattice, shells: number): number {
  for (let radius = 2.5 * lattice.spacing; ; radius *= 1.5) {
    const radii = bondsWithin(lattice, radius, "undeformed")
      .map((bond) => bond.length)
      .filter((length, k, all) => k === 0 || length > all[k - 1] * (1 + 1e-6));
    if (radii.length > shells) return (radii[shells - 1] + radii[shells]) / 2;
  }
}

/** The neighbours of an atom of the perfect crystal (the paper's R). `margin` widens a cutoff by that fraction. */
export function stencil({ lattice, potential }: Crystal, margin = 0): Bond[] {
  return potential.shells === undefined
    ? bondsWithin(lattice, potential.cutoff * (1 + margin), "deformed")
    : bondsWithin(lattice, shellRadius(lattice, potential.shells), "undeformed");
}

/** The nearest neighbours of a site, one of each opposite pair. */
export function nearestBonds(lattice: Lattice): Bond[] {
  return bondsWithin(lattice, lattice.spacing * (1 + 1e-6), "undeformed").filter(
    ({ offset }) => (offset[0] || offset[1] || offset[2]) > 0,
  );
}
