import { deformedCell, motifOf, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { constantsStep, forceConstants, type ForceConstants } from "@optatc/material";

/** The stretch of a bond, in spacings, at the faces of a small cell around an interstitial. From 2e-4 to 3e-3 gives the same. */
const STRETCH = 1e-3;
/** Directions of sound: an axis, a face diagonal and a body diagonal of a cube, and one without symmetry. */
const DIRECTIONS = [
  [1, 0, 0],
  [1, 1, 0],
  [1, 1, 1],
  [0.2, 0.5, 1],
].map(vec.from);

/** The stiffness of long waves along each direction, as nine numbers each. */
function acoustic(crystal: Crystal, { from, to, offsets, blocks }: ForceConstants): Float64Array[] {
  const { lattice } = crystal;
  const toCells = mat.transpose(deformedCell(lattice));
  return DIRECTIONS.map((direction) => {
    const wave = mat.apply(toCells, direction);
    const phases = motifOf(crystal).map(({ position }) =>
      vec.dot(direction, mat.apply(lattice.deformation, position)),
    );
    const sum = new Float64Array(9);
    for (let p = 0; p < from.length; p++) {
      const phase = vec.dot(wave, vec.at(offsets, p)) + phases[to[p]] - phases[from[p]];
      for (let c = 0; c < 9; c++) sum[c] -= phase * phase * blocks[9 * p + c];
    }
    return sum;
  });
}

/**
 * The share by which the crystal's stiffness depends on how far its bonds are stretched. It is about 1e-5 for a smooth
 * potential, and up to a tenth for a rough table. That share of the lattice correction is not to be trusted.
 */
export function roughnessOf(crystal: Crystal): number {
  const { spacing, basis } = crystal.lattice;
  const step = Math.max(STRETCH * spacing, 2 * constantsStep(crystal));
  const [fine, coarse] = [undefined, step].map((size) => acoustic(crystal, forceConstants(crystal, size)));
  const inside = (i: number, j: number): boolean => Math.max(i, j) < basis.length;
  const shares = fine.map((stiffness, k) => {
    const compliance = mat.inverse(mat.of((i, j) => (inside(i, j) ? stiffness[3 * i + j] : Number(i === j))));
    const change = mat.of((i, j) => (inside(i, j) ? coarse[k][3 * i + j] - stiffness[3 * i + j] : 0));
    return Math.max(...mat.multiply(compliance, change).map(vec.norm));
  });
  return Math.max(...shares);
}
