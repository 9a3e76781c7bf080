import { cached, type Matrix3, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { cellMatrix, deformedCell, type Lattice } from "./lattice.js";
import { bondsWithin, type Bond } from "./stencil.js";

/** A lattice with its atoms' species: all of a crystal that its symmetry depends on. */
export interface Decorated {
  /** Where the atoms sit. */
  readonly lattice: Lattice;
  /** The species at each site of the motif. Default: one at all. */
  readonly motifSpecies?: readonly number[];
}

/**
 * A rigid motion x → `rotation` x + `translation` of the deformed crystal onto a crystal.
 * It takes site m of cell ξ to site `images[m].to` of cell `turn` ξ + `images[m].offset`.
 */
export interface SpaceOperation {
  /** The Cartesian rotation or reflection, which also turns displacements and forces. */
  readonly rotation: Matrix3;
  /** What is added after the rotation. */
  readonly translation: Vector3;
  /** The rotation in integer coordinates. */
  readonly turn: Matrix3;
  /** Where each site of the cell at the origin goes. */
  readonly images: readonly { readonly to: number; readonly offset: Vector3 }[];
}

/** Positions that differ by less than this many spacings are the same. Relaxed crystals are symmetric to rounding. */
const TOLERANCE = 1e-8;

/** The integer matrices that take the deformed basis of `from` to vectors of `to` with the same lengths and angles. */
export function latticeTurns(from: Lattice, to: Lattice, tolerance = TOLERANCE): Matrix3[] {
  if (from.basis.length !== to.basis.length) return [];
  const basis = mat.transpose(deformedCell(from)).slice(0, from.basis.length);
  const slack = tolerance * from.spacing;
  const bonds = bondsWithin(to, Math.max(...basis.map(vec.norm)) + 2 * slack, "deformed");
  let frames: Bond[][] = [[]];
  basis.forEach((axis, k) => {
    const fits = (image: Bond, l: number, last: Bond): boolean =>
      Math.abs(vec.dot(image.vector, last.vector) - vec.dot(basis[l], axis)) <
      slack * (vec.norm(axis) + vec.norm(basis[l]));
    const candidates = bonds.filter((bond) => fits(bond, k, bond));
    frames = frames.flatMap((frame) =>
      candidates
        .filter((bond) => frame.every((image, l) => fits(image, l, bond)))
        .map((bond) => [...frame, bond]),
    );
  });
  return frames
    .map((frame) => mat.transpose(mat.from(frame.map((bond) => bond.offset))))
    .filter((turn) => Math.abs(mat.determinant(turn)) === 1);
}

/** The motif in integer coordinates. */
export function fractionsOf(lattice: Lattice): Vector3[] {
  const toCells = mat.inverse(cellMatrix(lattice));
  return (lattice.motif ?? [vec.zero]).map((position) => mat.apply(toCells, position));
}

/** The rigid motions that take one crystal onto another, up to lattice vectors. `tolerance` is in spacings. */
export function congruences(from: Decorated, to: Decorated, tolerance = TOLERANCE): SpaceOperation[] {
  const [sources, targets] = [fractionsOf(from.lattice), fractionsOf(to.lattice)];
  if (sources.length !== targets.length) return [];
  const [toCells, cell] = [mat.inverse(deformedCell(from.lattice)), deformedCell(to.lattice)];
  const alike = (m: number, n: number): boolean => from.motifSpecies?.[m] === to.motifSpecies?.[n];
  // The first coordinate alone rules out most sites of a large motif.
  const slack = tolerance * to.lattice.spacing * vec.norm(mat.inverse(cell)[0]);
  const imageOf = (m: number, place: Vector3): SpaceOperation["images"][number] | undefined => {
    for (let n = 0; n < targets.length; n++) {
      const first = place[0] - targets[n][0];
      if (Math.abs(first - Math.round(first)) > slack || !alike(m, n)) continue;
      const gap = vec.sub(place, targets[n]);
      const offset = vec.from(gap.map((value) => Math.round(value) + 0));
      if (vec.norm(mat.apply(cell, vec.sub(gap, offset))) < tolerance * to.lattice.spacing)
        return { to: n, offset };
    }
    return undefined;
  };
  return latticeTurns(from.lattice, to.lattice, tolerance).flatMap((turn) =>
    targets.flatMap((target) => {
      const shift = vec.sub(target, mat.apply(turn, sources[0]));
      const images: SpaceOperation["images"][number][] = [];
      for (let m = 0; m < sources.length; m++) {
        const image = imageOf(m, vec.add(mat.apply(turn, sources[m]), shift));
        if (!image) return [];
        images.push(image);
      }
      const rotation = mat.multiply(cell, mat.multiply(turn, toCells));
      return [{ rotation, translation: mat.apply(cell, shift), turn, images }];
    }),
  );
}

/**
 * The symmetries of the deformed crystal, up to lattice vectors. Where the cell is not primitive, as in `b2` of one
 * element, each rotation comes with several translations.
 */
export const spaceGroup = cached((crystal: Decorated): readonly SpaceOperation[] =>
  congruences(crystal, crystal),
);
