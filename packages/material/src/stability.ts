import type { Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { deformedCell, type Crystal } from "@optatc/lattice";
import { smallestEigenvalue, VOIGT } from "./algebra.js";
import { forceConstants, type ForceConstants } from "./force-constants.js";

/** A stiffness below this fraction of the mean one counts as zero. */
const MARGINAL = 1e-6;
/** Wave vectors along each axis of the zone, by dimension. Multiples of 12 hit its halves, thirds and quarters. */
const GRID = [240, 48, 12];
/** The directions of long waves are first sampled on a cube's faces, in this many steps from centre to edge. */
const DIRECTION_STEPS = 4;

function written(v: Vector3, size: number): string {
  const numbers = v.slice(0, size).map((value) => Number(value.toFixed(2)));
  return `[${numbers.join(", ")}]`;
}

/** The direction in which long waves are softest, and their stiffness relative to the mean. */
function softestLongWave(crystal: Crystal, { offsets, blocks }: ForceConstants): [Vector3, number] {
  const { dimension, basis } = crystal.lattice;
  const cell = deformedCell(crystal.lattice);
  const moments = new Float64Array(36);
  for (let k = 0; k < offsets.length / 3; k++) {
    const x = mat.apply(cell, vec.at(offsets, k));
    for (let p = 0; p < 6; p++) {
      const moment = x[VOIGT[p][0]] * x[VOIGT[p][1]] * (p < 3 ? 0.5 : 1);
      for (let q = 0; q < 6; q++) moments[6 * p + q] -= moment * blocks[6 * k + q];
    }
  }
  let scale = Number.MIN_VALUE;
  for (let p = 0; p < dimension; p++) scale += Math.abs(moments[7 * p]) / dimension;
  const acoustic = new Float64Array(6);
  let softest: [Vector3, number] = [[1, 0, 0], Infinity];
  const visit = (direction: Vector3): void => {
    const n = vec.unit(direction);
    acoustic.fill(0);
    for (let p = 0; p < 6; p++)
      for (let q = 0; q < 6; q++) acoustic[q] += n[VOIGT[p][0]] * n[VOIGT[p][1]] * moments[6 * p + q];
    const stiffness = smallestEigenvalue(acoustic, basis.length) / scale;
    if (!(stiffness >= softest[1] - 1e-9)) softest = [n, stiffness];
  };
  const span = (axis: number): number => (axis < dimension ? DIRECTION_STEPS : 0);
  for (let i = span(0); i >= 0; i--)
    for (let j = span(1); j >= -span(1); j--)
      for (let k = span(2); k >= -span(2); k--)
        if (Math.max(i, Math.abs(j), Math.abs(k)) === DIRECTION_STEPS) visit([i, j, k]);
  for (let step = 0.15; step > 1e-3; step *= 0.8)
    for (let axis = 0; axis < dimension; axis++)
      for (const sign of [1, -1]) visit(vec.add(softest[0], mat.identity[axis], sign * step));
  return softest;
}

/** The softest wave vector of a grid on the Brillouin zone, in reciprocal cells, and its relative stiffness. */
function softestPhonon(crystal: Crystal, { offsets, blocks }: ForceConstants): [Vector3, number] {
  const { dimension, basis } = crystal.lattice;
  const size = GRID[dimension - 1];
  const counts = [0, 1, 2].map((axis) => (axis < dimension ? size : 1));
  const cosines = Float64Array.from({ length: size }, (_, k) => Math.cos((2 * Math.PI * k) / size));
  // K is even, and its second half mirrors the first: D(k) = Σ 2 K(ξ) (cos k·ξ − 1) over the first.
  const pairs = Math.floor(offsets.length / 6);
  const wrapped = offsets.map((value) => ((value % size) + size) % size);
  const scale = Math.abs(blocks[6 * pairs]) + Number.MIN_VALUE;
  const dynamical = new Float64Array(6);
  let softest: [Vector3, number] = [vec.zero, Infinity];
  for (let i = 0; i <= size / 2; i++) {
    for (let j = 0; j < counts[1]; j++) {
      for (let k = i + j === 0 ? 1 : 0; k < counts[2]; k++) {
        dynamical.fill(0);
        for (let p = 0; p < pairs; p++) {
          const phase = (i * wrapped[3 * p] + j * wrapped[3 * p + 1] + k * wrapped[3 * p + 2]) % size;
          const factor = 2 * (cosines[phase] - 1);
          for (let q = 0; q < 6; q++) dynamical[q] += factor * blocks[6 * p + q];
        }
        const stiffness = smallestEigenvalue(dynamical, basis.length) / scale;
        if (!(stiffness >= softest[1])) softest = [[i / size, j / size, k / size], stiffness];
      }
    }
  }
  return softest;
}

/** Describes a wave that lowers the crystal's energy or costs none. Returns nothing for a stable crystal. */
export function instability(crystal: Crystal): string | undefined {
  const constants = forceConstants(crystal);
  const { dimension } = crystal.lattice;
  const verdict = (stiffness: number): string =>
    stiffness < -MARGINAL ? "lowers its energy" : "costs no energy";
  if (!constants.blocks.every(Number.isFinite)) return "its force constants are not finite";
  const [direction, elastic] = softestLongWave(crystal, constants);
  if (!(elastic > MARGINAL))
    return `a long elastic wave along ${written(direction, dimension)} ${verdict(elastic)}`;
  const [wave, phonon] = softestPhonon(crystal, constants);
  if (phonon > MARGINAL) return undefined;
  return `the phonon at ${written(wave, dimension)} of the primitive reciprocal cell ${verdict(phonon)}`;
}
