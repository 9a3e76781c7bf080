import type { Vector3 } from "@optatc/core";
import { SiteIndex, type Crystal } from "@optatc/lattice";
import { forceConstants } from "./force-constants.js";
import type { ForceConstants } from "./pair-blocks.js";

/**
 * The dynamical matrix D(k) = Σ K(ξ) e^(ik·ξ), without masses: the forces of the wave u(ξ) = û e^(ik·ξ) are −D û e^(ik·ξ).
 * `wave` is k in radians per cell. The matrix is Hermitian, with three rows for each site of the motif, and stored by rows.
 */
export function dynamicalMatrix(
  crystal: Crystal,
  wave: Vector3,
): { real: Float64Array; imaginary: Float64Array } {
  const { atoms, from, to, offsets, blocks } = forceConstants(crystal);
  const size = 3 * atoms;
  const [real, imaginary] = [new Float64Array(size * size), new Float64Array(size * size)];
  for (let p = 0; p < from.length; p++) {
    const phase = wave[0] * offsets[3 * p] + wave[1] * offsets[3 * p + 1] + wave[2] * offsets[3 * p + 2];
    const [cosine, sine] = [Math.cos(phase), Math.sin(phase)];
    for (let c = 0; c < 9; c++) {
      const at = (3 * from[p] + ((c / 3) | 0)) * size + 3 * to[p] + (c % 3);
      real[at] += cosine * blocks[9 * p + c];
      imaginary[at] += sine * blocks[9 * p + c];
    }
  }
  return { real, imaginary };
}

/** The force constants as a field on cells, whose Fourier sum is the lower triangle of D(−k), by rows. */
export interface PackedConstants {
  /** The number of rows: one for each displacement component of each site of the motif. */
  readonly size: number;
  /** Three integers for each cell. They are symmetric about zero. */
  readonly cells: Int32Array;
  /** A lower triangle for each cell. */
  readonly field: Float64Array;
}

const packs = new WeakMap<ForceConstants, PackedConstants>();

/** Packs a crystal's force constants for `FourierSum`. */
export function packedConstants(crystal: Crystal): PackedConstants {
  const constants = forceConstants(crystal);
  const known = packs.get(constants);
  if (known) return known;
  const { atoms, from, to, offsets, blocks } = constants;
  const components = crystal.lattice.basis.length;
  const size = atoms * components;
  const triangle = (size * (size + 1)) / 2;
  const index = new SiteIndex();
  const cellOf = from.map((_, p) =>
    index.add(-offsets[3 * p] | 0, -offsets[3 * p + 1] | 0, -offsets[3 * p + 2] | 0),
  );
  const field = new Float64Array(triangle * index.count);
  for (let p = 0; p < from.length; p++) {
    for (let i = 0; i < components; i++) {
      const row = components * from[p] + i;
      for (let j = 0, column = components * to[p]; j < components && column <= row; j++, column++)
        field[triangle * cellOf[p] + (row * (row + 1)) / 2 + column] = blocks[9 * p + 3 * i + j];
    }
  }
  const packed = { size, cells: index.coordinates.slice(0, 3 * index.count), field };
  packs.set(constants, packed);
  return packed;
}

/**
 * Overwrites the complex lower triangle of a Hermitian D with its Cholesky factor, whose diagonal holds reciprocals.
 * Returns the least pivot. It stops at the first that is not positive.
 */
export function factorize(d: Float64Array, size: number): number {
  let least = Infinity;
  for (let i = 0, row = 0; i < size; row += 2 * ++i) {
    let pivot = d[row + 2 * i];
    for (let j = 0, other = 0; j < i; other += 2 * ++j) {
      let real = d[row + 2 * j];
      let imaginary = d[row + 2 * j + 1];
      for (let k = 0; k < 2 * j; k += 2) {
        real -= d[row + k] * d[other + k] + d[row + k + 1] * d[other + k + 1];
        imaginary -= d[row + k + 1] * d[other + k] - d[row + k] * d[other + k + 1];
      }
      d[row + 2 * j] = real *= d[other + 2 * j];
      d[row + 2 * j + 1] = imaginary *= d[other + 2 * j];
      pivot -= real * real + imaginary * imaginary;
    }
    if (!(pivot > 0)) return pivot;
    if (pivot < least) least = pivot;
    d[row + 2 * i] = 1 / Math.sqrt(pivot);
  }
  return least;
}

/** f* D⁻¹ f for a complex f and the complex lower triangle of D. It overwrites both. */
export function compliance(d: Float64Array, f: Float64Array, size: number): number {
  if (!(factorize(d, size) > 0)) return NaN;
  let sum = 0;
  for (let i = 0, row = 0; i < size; row += 2 * ++i) {
    let real = f[2 * i];
    let imaginary = f[2 * i + 1];
    for (let k = 0; k < 2 * i; k += 2) {
      real -= d[row + k] * f[k] - d[row + k + 1] * f[k + 1];
      imaginary -= d[row + k] * f[k + 1] + d[row + k + 1] * f[k];
    }
    f[2 * i] = real *= d[row + 2 * i];
    f[2 * i + 1] = imaginary *= d[row + 2 * i];
    sum += real * real + imaginary * imaginary;
  }
  return sum;
}
