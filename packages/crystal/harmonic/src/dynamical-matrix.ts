import { cached } from "@optatc/core";
import type { Arena } from "@optatc/kernels";
import { SiteIndex, type Crystal } from "@optatc/lattice";
import { forceConstants } from "./force-constants.js";
import type { LatticeField } from "./fourier-sum.js";

/**
 * The force constants K as a field on cells. Its Fourier sum Σ K(ξ) e^(ik·ξ) is the lower triangle, by rows, of the
 * dynamical matrix D(k) without masses: the forces of the wave u(ξ) = û e^(ik·ξ) are −D û e^(ik·ξ).
 */
export interface PackedConstants {
  /** The number of rows: one for each displacement component of each site of the motif. */
  readonly size: number;
  /** Three integers for each cell. They are symmetric about zero. */
  readonly cells: Int32Array;
  /** A lower triangle for each cell. */
  readonly values: Float64Array;
  /** The number of entries in one. */
  readonly width: number;
}

/** Packs a crystal's force constants. */
export const packedConstants = cached((crystal: Crystal): PackedConstants => {
  const { atoms, from, to, offsets, blocks } = forceConstants(crystal);
  const components = crystal.lattice.basis.length;
  const size = atoms * components;
  const width = (size * (size + 1)) / 2;
  const index = new SiteIndex();
  const cellOf = from.map((_, p) => index.add(offsets[3 * p], offsets[3 * p + 1], offsets[3 * p + 2]));
  const values = new Float64Array(width * index.count);
  for (let p = 0; p < from.length; p++) {
    for (let i = 0; i < components; i++) {
      const row = components * from[p] + i;
      for (let j = 0, column = components * to[p]; j < components && column <= row; j++, column++)
        values[width * cellOf[p] + (row * (row + 1)) / 2 + column] = blocks[9 * p + 3 * i + j];
    }
  }
  return { size, cells: index.coordinates.slice(0, 3 * index.count), values, width };
});

/** A crystal's force constants in an arena, for a Fourier sum. */
export function constantsField(arena: Arena, crystal: Crystal): LatticeField {
  const { cells, values, width } = packedConstants(crystal);
  return {
    cells: arena.integers(cells),
    places: arena.integers(cells.length / 3),
    values: arena.doubles(values),
    width,
  };
}
