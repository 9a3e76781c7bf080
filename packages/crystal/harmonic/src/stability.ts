import { InputError, type Vector3 } from "@optatc/core";
import { adjacentCells, cellMatrix, type Crystal } from "@optatc/lattice";
import { mat, smallestEigenvalue, vec, VOIGT } from "@optatc/linalg";
import { forceConstants } from "./force-constants.js";
import { acousticMoments, MARGINAL, opticalCompliance } from "./long-waves.js";
import { softPhonon } from "./soft-phonon.js";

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

/** Names a phonon by its wave vector in the first Brillouin zone, in the reciprocal of the crystal's conventional axes. */
function phononAt({ lattice }: Crystal, wave: Vector3): string {
  const reciprocal = mat.inverse(cellMatrix(lattice));
  const fraction = vec.from(wave.map((turns) => turns % 1));
  const images = adjacentCells(3).map((step) => vec.combine(reciprocal, vec.add(fraction, step)));
  const shortest = images.reduce((best, k) => (vec.norm(k) < vec.norm(best) * (1 - 1e-9) ? k : best));
  const indices = vec.from(lattice.axes.map((axis) => vec.dot(axis, shortest)));
  return `the phonon at ${written(indices, lattice.axes.length)} in reciprocal lattice units`;
}

/** Refuses a crystal in which a Fourier sum has met a phonon without stiffness, at a wave vector in reciprocal cells. */
export function refusePhonon(crystal: Crystal, wave: Vector3): never {
  throw new InputError(
    `The ${crystal.lattice.name} crystal is unstable under ${crystal.potential.name}: ${phononAt(crystal, wave)} ` +
      `costs no energy or lowers it. Choose another lattice or potential, or less deformation.`,
  );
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
  const soft = softPhonon(crystal);
  return soft && `${phononAt(crystal, soft[0])} ${verdict(soft[1])}`;
}
