import { InputError, type Matrix3, type SitePotential, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { cellMatrix, deformedCell, motifSize, type Lattice } from "./lattice.js";

/** A perfect crystal under a potential. */
export interface Crystal {
  /** Where the atoms sit. */
  readonly lattice: Lattice;
  /** How the atoms interact. */
  readonly potential: SitePotential;
  /** The host, as an index into the potential's species. In a compound, the atom at the origin. */
  readonly species: number;
  /** The host's name, where it has one. */
  readonly element?: string;
  /** A compound's elements, in the user's order. */
  readonly elements?: readonly string[];
  /** The species at each site of the lattice's motif. Default: the host at all. */
  readonly motifSpecies?: readonly number[];
  /** The chemical potential of each of the potential's species, where one was given. */
  readonly chemicalPotentials?: readonly (number | undefined)[];
  /** Where noisy tables were smoothed: the potential as given, and the map from this lattice to its own. @internal */
  readonly unsmoothed?: { readonly potential: SitePotential; readonly stretch: Matrix3 };
  /** The furthest that relaxation has moved an atom of the motif, from its place in the file or before the deformation. */
  readonly motifShift?: number;
  /** How the cell that it was made from lies in it, if it was made from one. */
  readonly file?: FileFrame;
}

/** The axes and origin of a crystal's file, as coordinates in the crystal's conventional axes. */
export interface FileFrame {
  /** What messages call the file. */
  readonly name: string;
  /** Where the file's coordinates are zero. */
  readonly origin: Vector3;
  /** The file's three cell vectors, relaxed. */
  readonly axes: readonly Vector3[];
  /** Whether each is a period. */
  readonly periodic: readonly boolean[];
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

/** The way from one site to another. */
export interface Bond {
  /** The integer coordinates of the other site's cell, less those of the first's. */
  readonly offset: Vector3;
  /** The other site's place in the motif. */
  readonly to: number;
  /** The vector in the deformed crystal. */
  readonly vector: Vector3;
  /** The length by which it was selected. */
  readonly length: number;
}

/** The most lattice points searched for one atom's neighbours. */
const MAX_CANDIDATES = 200_000;

/** Neighbours belong to one shell if their distances differ by less than these fractions. */
const SAME_SHELL = 1e-6;
/** Relaxed shifts and c / a split a multilattice's shells by a percent or two; hcp's closest are 4 % apart. */
const SAME_SHELL_WITH_MOTIF = 0.03;

/** The sites within `radius` of site `from` of the motif, nearest first, measured before or after the deformation. */
export function neighboursWithin(
  lattice: Lattice,
  radius: number,
  metric: "deformed" | "undeformed",
  from = 0,
): Bond[] {
  const deformed = deformedCell(lattice);
  const measured = metric === "deformed" ? deformed : cellMatrix(lattice);
  const motif = lattice.motif ?? [vec.zero];
  const reach = mat
    .inverse(measured)
    .map((row, axis) => (axis < lattice.basis.length ? radius * vec.norm(row) : 0));
  if (
    !(reach.reduce((count, cells) => count * (2 * Math.floor(cells) + 1), motif.length) <= MAX_CANDIDATES)
  ) {
    throw new InputError(
      `A range of ${radius.toPrecision(4)} gives an atom tens of thousands of neighbours. Check crystal.a, crystal.deformation and the potential's cutoff.`,
    );
  }
  const toCells = mat.inverse(cellMatrix(lattice));
  const bonds: Bond[] = [];
  motif.forEach((position, to) => {
    const inner = mat.apply(toCells, vec.sub(position, motif[from]));
    const low = reach.map((cells, axis) => Math.ceil(-cells - inner[axis]) | 0);
    const high = reach.map((cells, axis) => cells - inner[axis]);
    for (let i = low[0]; i <= high[0]; i++) {
      for (let j = low[1]; j <= high[1]; j++) {
        for (let k = low[2]; k <= high[2]; k++) {
          const place: Vector3 = [i + inner[0], j + inner[1], k + inner[2]];
          const length = vec.norm(mat.apply(measured, place));
          if (length > 0 && length < radius)
            bonds.push({ offset: [i, j, k], to, vector: mat.apply(deformed, place), length });
        }
      }
    }
  });
  return bonds.sort((a, b) => a.length - b.length);
}

/** The non-zero lattice vectors shorter than `radius`, shortest first. They lead from cell to cell, whatever the motif. */
export function bondsWithin(lattice: Lattice, radius: number, metric: "deformed" | "undeformed"): Bond[] {
  return neighboursWithin({ ...lattice, motif: undefined }, radius, metric);
}

/** The undeformed distance halfway between neighbour shell number `shells` and the next. */
export function shellRadius(lattice: Lattice, shells: number): number {
  const same = 1 + (motifSize(lattice) > 1 ? SAME_SHELL_WITH_MOTIF : SAME_SHELL);
  for (let radius = 2.5 * lattice.spacing; ; radius *= 1.5) {
    const lengths = (lattice.motif ?? [vec.zero])
      .flatMap((_, from) => neighboursWithin(lattice, radius, "undeformed", from).map((bond) => bond.length))
      .sort((a, b) => a - b);
    for (let k = 1, first = lengths[0], shell = 1; k < lengths.length; k++) {
      if (lengths[k] <= first * same) continue;
      if (shell++ === shells) return (lengths[k - 1] + lengths[k]) / 2;
      first = lengths[k];
    }
  }
}

/**
 * The neighbours of site `from` of the motif in the perfect crystal (the paper's R).
 * `margin` widens a cutoff by that fraction.
 */
export function stencil({ lattice, potential }: Crystal, margin = 0, from = 0): Bond[] {
  return potential.shells === undefined
    ? neighboursWithin(lattice, potential.cutoff * (1 + margin), "deformed", from)
    : neighboursWithin(lattice, shellRadius(lattice, potential.shells), "undeformed", from);
}

/** The lattice vectors to the nearest cells, one of each opposite pair. They reach along every direction in which fields vary. */
export function nearestBonds(lattice: Lattice): Bond[] {
  const { basis, dimension, spacing } = lattice;
  const within = (radius: number): Bond[] =>
    bondsWithin(lattice, radius * (1 + SAME_SHELL), "undeformed").filter(
      ({ offset }) => (offset[0] || offset[1] || offset[2]) > 0,
    );
  const nearest = motifSize(lattice) > 1 ? [] : within(spacing);
  const moments = mat.of((i, j) =>
    Math.max(i, j) < dimension
      ? nearest.reduce((sum, { offset }) => sum + offset[i] * offset[j], 0)
      : Number(i === j),
  );
  return mat.determinant(moments) > 0.5
    ? nearest
    : within(Math.max(...basis.slice(0, dimension).map(vec.norm)));
}
