import type { Vector3 } from "@optatc/core";
import { withArena, type Arena } from "@optatc/kernels";
import { Grid, motifSize, type Crystal } from "@optatc/lattice";
import { mat, maxAbs, vec } from "@optatc/linalg";
import { constantsField, packedConstants } from "./dynamical-matrix.js";
import { forceConstants } from "./force-constants.js";
import { FourierSum, Waves } from "./fourier-sum.js";
import { kernels } from "./kernels.js";
import { MARGINAL } from "./long-waves.js";

/** Wave vectors along each axis of the zone, by dimension. Multiples of 12 hit its halves, thirds and quarters. */
const GRID = [240, 48, 12];
/** The zone of a motif with more sites than each of these is so small that half as many wave vectors and dips serve. */
const LARGE_MOTIFS = [8, 64];
/** The most dips in the stiffness that are followed between the wave vectors, and the last step there, in the grid's. */
const [DIPS, FINEST] = [4, 0.03];
/** A parabola through neighbours that are less than this many times as stiff stays far from zero. */
const STEEP = 1.5;

/** One step along each axis, both ways. */
const STEPS = mat.identity.flatMap((axis) => [axis, vec.scale(axis, -1)]);

/** A wave vector in reciprocal cells, and the stiffness of its softest branch. */
type Phonon = readonly [wave: Vector3, stiffness: number];

/** The stiffness of a crystal's phonons, relative to that of a simple cubic lattice of its stiffest springs. */
class Spectrum {
  private readonly axes: number[];
  private readonly scratch: Float64Array;
  private readonly least: Float64Array;
  private readonly scale: number;
  private readonly sum: FourierSum;

  constructor(
    private readonly arena: Arena,
    crystal: Crystal,
    private readonly points: number,
  ) {
    this.axes = [0, 1, 2].map((axis) => (axis < crystal.lattice.dimension ? axis : -1));
    this.scratch = arena.doubles(2 * packedConstants(crystal).size);
    this.least = arena.doubles(points);
    this.scale = maxAbs(forceConstants(crystal).blocks) + Number.MIN_VALUE;
    this.sum = new FourierSum(arena, constantsField(arena, crystal), this.axes, points);
  }

  /** The minima on a grid that are unstable or steep, softest first, and one of each stiffness. */
  dips(): Phonon[] {
    const { arena, sum, points } = this;
    const grid = new Grid(mat.of((i, j) => (i !== j ? 0 : this.axes[i] < 0 ? 1 : points)));
    const [, second, third] = grid.counts.map((count) => Waves.periodic(arena, count, sum.reach));
    const values = new Float64Array(grid.size);
    for (let i = 0; 2 * i <= points; i++) {
      sum.slice((2 * Math.PI * i) / points, second);
      for (let j = 0; j < second.count; j++) {
        this.line(j, third).forEach((least, k) => {
          const stiffness = this.relative(least, i / points, j / points, k / points);
          values[grid.indexOf(i, j, k)] = values[grid.indexOf(-i, -j, -k)] = stiffness;
        });
      }
    }
    const dips: Phonon[] = [];
    for (let point = 1; point < ((points >> 1) + 1) * second.count * third.count; point++) {
      const [own, cell] = [values[point], grid.cellAt(point)];
      const beside = (step: Vector3): number =>
        values[grid.indexOf(cell[0] + step[0], cell[1] + step[1], cell[2] + step[2])];
      if (STEPS.some((step) => beside(step) < own)) continue;
      const isSteep = STEPS.map(beside).some((other) => other < Infinity && other > STEEP * own);
      const isNew = dips.every(([, other]) => !(Math.abs(other - own) <= 1e-6 * Math.abs(own)));
      if (isNew && (isSteep || !(own > MARGINAL))) dips.push([grid.waveAt(point), own]);
    }
    return dips.sort((a, b) => a[1] - b[1]);
  }

  /** Follows a dip down between the grid's wave vectors, until it is unstable or proves shallow. */
  bottom(phonon: Phonon): Phonon {
    for (let step = 0.5 / this.points; step > FINEST / this.points && phonon[1] > MARGINAL; step *= 0.7) {
      let highest = 0;
      for (const direction of STEPS.filter((_, k) => this.axes[k >> 1] >= 0)) {
        const wave = vec.add(phonon[0], direction, step);
        const stiffness = this.at(wave);
        highest = Math.max(highest, stiffness);
        if (stiffness < phonon[1]) phonon = [wave, stiffness];
      }
      if (highest < STEEP * phonon[1]) break;
    }
    return phonon;
  }

  private at(wave: Vector3): number {
    const [, second, third] = wave.map(
      (turns) => new Waves(this.arena, [2 * Math.PI * turns], this.sum.reach),
    );
    this.sum.slice(2 * Math.PI * wave[0], second);
    return this.relative(this.line(0, third)[0], ...wave);
  }

  /** About the least eigenvalue at each wave of a line of the last slice, or else a pivot that is not positive. */
  private line(j: number, third: Waves): Float64Array {
    this.sum.line(j, third);
    kernels.call("softness", this.sum.values, third.count, this.scratch.length / 2, this.scratch, this.least);
    return this.least.subarray(0, third.count);
  }

  /** It is infinite at the zone's centre, which the tests of long waves and optical modes cover. */
  private relative(stiffness: number, x: number, y: number, z: number): number {
    const springs = Math.sin(Math.PI * x) ** 2 + Math.sin(Math.PI * y) ** 2 + Math.sin(Math.PI * z) ** 2;
    return springs < 1e-6 ? Infinity : stiffness / (this.scale * springs);
  }
}

/** A phonon that costs no energy or lowers it. A branch may do so only between the wave vectors of a grid, as in alpha uranium. */
export function softPhonon(crystal: Crystal): Phonon | undefined {
  const halvings = LARGE_MOTIFS.filter((sites) => motifSize(crystal.lattice) > sites).length;
  return withArena((arena) => {
    const spectrum = new Spectrum(arena, crystal, GRID[crystal.lattice.dimension - 1] >> halvings);
    const dips = spectrum.dips().slice(0, DIPS >> halvings);
    return dips.map((dip) => spectrum.bottom(dip)).find(([, stiffness]) => !(stiffness > MARGINAL));
  });
}
