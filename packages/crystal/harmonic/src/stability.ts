import { InputError, type Vector3 } from "@optatc/core";
import { withArena, type Arena } from "@optatc/kernels";
import { cellMatrix, motifSize, type Crystal } from "@optatc/lattice";
import { mat, maxAbs, smallestEigenvalue, vec, VOIGT } from "@optatc/linalg";
import { constantsField, packedConstants } from "./dynamical-matrix.js";
import { forceConstants } from "./force-constants.js";
import { FourierSum, Waves } from "./fourier-sum.js";
import { kernels } from "./kernels.js";
import { acousticMoments, MARGINAL, opticalCompliance } from "./long-waves.js";

/** Wave vectors along each axis of the zone, by dimension. Multiples of 12 hit its halves, thirds and quarters. */
const GRID = [240, 48, 12];
/** The zone of a motif with more sites than each of these is so small that half as many wave vectors and dips serve. */
const LARGE_MOTIFS = [8, 64];
/** The most dips in the stiffness that are followed between the wave vectors, and the last step there, in the grid's. */
const [DIPS, FINEST] = [4, 0.03];
/** A parabola through neighbours that are less than this many times as stiff stays far from zero. */
const STEEP = 1.5;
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

/** A wave vector in reciprocal cells, and the stiffness of its softest branch. */
type Phonon = readonly [wave: Vector3, stiffness: number];

/** The stiffness of a crystal's phonons, relative to that of a simple cubic lattice of its stiffest springs. */
class Spectrum {
  private readonly axes: number[];
  private readonly size: number;
  private readonly scale: number;
  private readonly sum: FourierSum;

  constructor(
    private readonly arena: Arena,
    crystal: Crystal,
    private readonly points: number,
  ) {
    this.axes = [0, 1, 2].map((axis) => (axis < crystal.lattice.dimension ? axis : -1));
    this.size = packedConstants(crystal).size;
    this.scale = maxAbs(forceConstants(crystal).blocks) + Number.MIN_VALUE;
    this.sum = new FourierSum(arena, constantsField(arena, crystal), this.axes, points);
  }

  /** The minima on a grid that are unstable or steep, softest first, and one of each stiffness. */
  dips(): Phonon[] {
    const { arena, sum, points } = this;
    const [second, third] = [1, 2].map((k) =>
      Waves.periodic(arena, this.axes[k] < 0 ? 1 : points, sum.reach),
    );
    const [rows, columns] = [second.count, third.count];
    const [grid, scratch, least] = [points * rows * columns, 2 * this.size, columns].map((n) =>
      arena.doubles(n),
    );
    const at = (i: number, j: number, k: number): number =>
      (((i + points) % points) * rows + ((j + rows) % rows)) * columns + ((k + columns) % columns);
    for (let i = 0; 2 * i <= points; i++) {
      sum.slice((2 * Math.PI * i) / points, second);
      for (let j = 0; j < rows; j++) {
        sum.line(j, third);
        kernels.call("softness", sum.values, columns, this.size, scratch, least);
        for (let k = 0; k < columns; k++)
          grid[at(i, j, k)] = grid[at(-i, -j, -k)] = this.relative(
            least[k],
            i / points,
            j / points,
            k / points,
          );
      }
    }
    const dips: Phonon[] = [];
    for (let i = 0; 2 * i <= points; i++) {
      for (let j = 0; j < rows; j++) {
        for (let k = 0; k < columns; k++) {
          const own = grid[at(i, j, k)];
          const lower = (s: number): boolean =>
            grid[at(i + s, j, k)] < own || grid[at(i, j + s, k)] < own || grid[at(i, j, k + s)] < own;
          if (
            own === Infinity ||
            lower(1) ||
            lower(-1) ||
            dips.some(([, other]) => Math.abs(other - own) <= 1e-6 * Math.abs(own))
          )
            continue;
          const around = [1, -1].flatMap((s) => [at(i + s, j, k), at(i, j + s, k), at(i, j, k + s)]);
          if (!(own > MARGINAL) || around.some((n) => n > 0 && grid[n] > STEEP * own))
            dips.push([[i / points, j / points, k / points], own]);
        }
      }
    }
    return dips.sort((a, b) => a[1] - b[1]);
  }

  /** Follows a dip down between the grid's wave vectors, until it is unstable or proves shallow. */
  bottom(phonon: Phonon): Phonon {
    for (let step = 0.5 / this.points; step > FINEST / this.points && phonon[1] > MARGINAL; step *= 0.7) {
      let highest = 0;
      for (const axis of this.axes.filter((axis) => axis >= 0)) {
        for (const sign of [1, -1]) {
          const wave = vec.add(phonon[0], mat.identity[axis], sign * step);
          const stiffness = this.at(wave);
          highest = Math.max(highest, stiffness);
          if (stiffness < phonon[1]) phonon = [wave, stiffness];
        }
      }
      if (highest < STEEP * phonon[1]) break;
    }
    return phonon;
  }

  private at(wave: Vector3): number {
    const { arena, sum, size } = this;
    const [, second, third] = wave.map((turns) => new Waves(arena, [2 * Math.PI * turns], sum.reach));
    const least = arena.doubles(1);
    sum.slice(2 * Math.PI * wave[0], second);
    sum.line(0, third);
    kernels.call("softness", sum.values, 1, size, arena.doubles(2 * size), least);
    return this.relative(least[0], ...wave);
  }

  /** It is infinite at the zone's centre, which the tests of long waves and optical modes cover. */
  private relative(stiffness: number, x: number, y: number, z: number): number {
    const springs = Math.sin(Math.PI * x) ** 2 + Math.sin(Math.PI * y) ** 2 + Math.sin(Math.PI * z) ** 2;
    return springs < 1e-6 ? Infinity : stiffness / (this.scale * springs);
  }
}

/** A phonon that costs no energy or lowers it. A branch may do so only between the wave vectors of a grid, as in alpha uranium. */
function softPhonon(crystal: Crystal): Phonon | undefined {
  const halvings = LARGE_MOTIFS.filter((sites) => motifSize(crystal.lattice) > sites).length;
  return withArena((arena) => {
    const spectrum = new Spectrum(arena, crystal, GRID[crystal.lattice.dimension - 1] >> halvings);
    const dips = spectrum.dips().slice(0, DIPS >> halvings);
    return dips.map((dip) => spectrum.bottom(dip)).find(([, stiffness]) => !(stiffness > MARGINAL));
  });
}

/** Names a phonon by its wave vector in the first Brillouin zone, in the reciprocal of the crystal's conventional axes. */
function phononAt({ lattice }: Crystal, wave: Vector3): string {
  const reciprocal = mat.inverse(cellMatrix(lattice));
  const images = Array.from({ length: 27 }, (_, code) =>
    vec.combine(
      reciprocal,
      wave.map((turns, axis) => (turns % 1) + ((Math.floor(code / 3 ** axis) + 1) % 3) - 1),
    ),
  );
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
