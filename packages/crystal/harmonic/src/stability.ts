import type { Vector3 } from "@optatc/core";
import { mat, maxAbs, smallestEigenvalue, vec, VOIGT } from "@optatc/linalg";
import type { Crystal } from "@optatc/lattice";
import { factorize, packedConstants } from "./dynamical-matrix.js";
import { forceConstants } from "./force-constants.js";
import { FourierSum, writePhases } from "./fourier-sum.js";
import { acousticMoments, MARGINAL, opticalCompliance } from "./long-waves.js";

/** Wave vectors along each axis of the zone, by dimension. Multiples of 12 hit its halves, thirds and quarters. */
const GRID = [240, 48, 12];
/** A motif of more sites than this has so small a zone that half as many wave vectors serve. */
const LARGE_MOTIF = 8;
/** The directions of long waves are first sampled on a cube's faces, in this many steps from centre to edge. */
const DIRECTION_STEPS = 4;

function written(v: Vector3, size: number): string {
  const numbers = v.slice(0, size).map((value) => Number(value.toFixed(2)));
  return `[${numbers.join(", ")}]`;
}

/** The direction in which long waves are softest, and their stiffness relative to the mean. */
function softestLongWave(crystal: Crystal, moments: Float64Array): [Vector3, number] {
  const { dimension, basis } = crystal.lattice;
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

/** The wave vector of a grid on the Brillouin zone, in reciprocal cells, at which D has its least pivot, and that pivot. */
function softestPhonon(crystal: Crystal): [Vector3, number] {
  const { dimension } = crystal.lattice;
  const { atoms, blocks } = forceConstants(crystal);
  const { size, cells, field } = packedConstants(crystal);
  const points = GRID[dimension - 1] / (atoms > LARGE_MOTIF ? 2 : 1);
  const axes = [0, 1, 2].map((axis) => (axis < dimension ? axis : -1));
  const [, second, third] = axes.map((axis) => (axis < 0 ? 1 : points));
  const sum = new FourierSum(cells, field, axes);
  const stride = 2 * sum.reach + 2;
  const phases = new Float64Array(points * stride);
  for (let k = 0; k < points; k++) writePhases((2 * Math.PI * k) / points, sum.reach, phases, k * stride);
  const scale = maxAbs(blocks) + Number.MIN_VALUE;
  let softest: [Vector3, number] = [vec.zero, Infinity];
  for (let i = 0; i <= points / 2; i++) {
    sum.first((2 * Math.PI * i) / points);
    for (let j = 0; j < second; j++) {
      sum.second(phases, j * stride);
      for (let k = i + j === 0 ? 1 : 0; k < third; k++) {
        sum.third(0, phases, k * stride);
        const stiffness = factorize(sum.values[0], size) / scale;
        if (!(stiffness >= softest[1])) softest = [[i / points, j / points, k / points], stiffness];
      }
    }
  }
  return softest;
}

/** Describes a wave, acoustic or optical, that lowers the crystal's energy or costs none. Returns nothing for a stable crystal. */
export function instability(crystal: Crystal): string | undefined {
  const { dimension } = crystal.lattice;
  const verdict = (stiffness: number): string =>
    stiffness < -MARGINAL ? "lowers its energy" : "costs no energy";
  if (!forceConstants(crystal).blocks.every(Number.isFinite)) return "its force constants are not finite";
  const compliance = opticalCompliance(crystal, forceConstants(crystal));
  if (!compliance)
    return "an optical phonon, which shifts the atoms of each cell against each other, costs no energy or lowers it";
  const [direction, elastic] = softestLongWave(
    crystal,
    acousticMoments(crystal, forceConstants(crystal), compliance),
  );
  if (!(elastic > MARGINAL))
    return `a long elastic wave along ${written(direction, dimension)} ${verdict(elastic)}`;
  const [wave, phonon] = softestPhonon(crystal);
  if (phonon > MARGINAL) return undefined;
  return `the phonon at ${written(wave, dimension)} of the primitive reciprocal cell ${verdict(phonon)}`;
}
