import { addScaled, applyDense, descend, dot, invertDefinite, maxAbs } from "@optatc/linalg";
import { motifSize, type Lattice } from "@optatc/lattice";
import type { CellEnergy } from "./cell.js";
import { noisyStep } from "./engine-cell.js";

/** The least step of the differences that give the shifts' stiffness, in spacings. */
const STEP = 1e-5;
/** Shifts are relaxed to this many spacings. The stress is then corrected to first order in what is left. */
const TOLERANCE = 1e-11;
/** The longest step of that relaxation, in spacings. */
const LONGEST = 0.05;

/** Relaxes the shifts of a motif at any displacement gradient. They add up to zero. */
export class ShiftRelaxation {
  /** The shifts of the last call. */
  readonly shifts: Float64Array;
  /** The derivative of the relaxed shifts by G at zero: a row of nine for each component of each atom. */
  readonly linear: Float64Array;
  /** The inverse of the shifts' stiffness at G = 0, by rows. It is zero on translations. */
  readonly compliance: Float64Array;
  /** The length to which they are relaxed. */
  readonly tolerance: number;
  private readonly cell: CellEnergy;
  private readonly longest: number;
  private readonly gradient: Float64Array;
  private readonly rest: Float64Array;

  constructor(cell: CellEnergy, lattice: Lattice) {
    const atoms = motifSize(lattice);
    const size = 3 * atoms;
    const free = (k: number): boolean => k % 3 < lattice.basis.length;
    const step = lattice.spacing * Math.max(STEP, noisyStep(cell.noise));
    const [shifts, gradient] = [new Float64Array(size), new Float64Array(size)];
    const [zero, virial] = [new Float64Array(9), new Float64Array(9)];
    const stiffness = new Float64Array(size * size);
    const coupling = Array.from({ length: 9 }, () => new Float64Array(size));
    for (let k = 0; k < size; k++) {
      for (const sign of free(k) ? [1, -1] : []) {
        shifts[k] = sign * step;
        cell.evaluate(zero, shifts, virial, gradient);
        for (let l = 0; l < size; l++) {
          stiffness[k * size + l] += (sign * gradient[l]) / (4 * step);
          stiffness[l * size + k] += (sign * gradient[l]) / (4 * step);
        }
        for (let e = 0; e < 9; e++) coupling[e][k] += (sign * virial[e]) / (2 * step);
      }
      shifts[k] = 0;
    }
    // Translations, and components that the lattice lacks, get a stiffness for the inversion and lose it after.
    const scale = maxAbs(stiffness) || 1;
    const fixed = stiffness.map((_, at) => {
      const [k, l] = [Math.floor(at / size), at % size];
      return free(k) ? Number(k % 3 === l % 3) / atoms : Number(k === l);
    });
    addScaled(stiffness, scale, fixed);
    // An unstable motif has no compliance, and a scaled identity then starts the search.
    this.compliance =
      invertDefinite(stiffness) ?? stiffness.map((_, at) => Number(at % (size + 1) === 0) / scale);
    addScaled(this.compliance, -1 / scale, fixed);
    this.linear = new Float64Array(9 * size);
    coupling.forEach((column, e) =>
      applyDense(this.compliance, column, gradient).forEach((value, k) => (this.linear[9 * k + e] = -value)),
    );
    this.cell = cell;
    this.shifts = shifts;
    this.gradient = gradient;
    this.rest = new Float64Array(size);
    this.tolerance = Math.max(TOLERANCE * lattice.spacing, 3 * cell.noise * maxAbs(this.compliance));
    this.longest = LONGEST * lattice.spacing;
  }

  /** Returns the cell's energy with relaxed shifts, and overwrites `virial` with its derivative by G. */
  relax(g: Float64Array, virial: Float64Array): number {
    const { cell, shifts, gradient, linear, rest, tolerance, longest } = this;
    const strain = g.map((_, k) => {
      const [i, j] = [Math.floor(k / 3), k % 3];
      return (g[k] + g[3 * j + i] + g[i] * g[j] + g[3 + i] * g[3 + j] + g[6 + i] * g[6 + j]) / 2;
    });
    applyDense(linear, strain, shifts);
    const [energy, left] = descend(
      {
        evaluate: (x, out) => cell.evaluate(g, x, virial, out),
        inverse: this.compliance,
        tolerance,
        longest,
      },
      shifts,
      gradient,
    );
    if (!(left <= tolerance)) return energy;
    for (let k = 0; k < shifts.length; k++)
      for (let e = 0; e < 9; e++) virial[e] += linear[9 * k + e] * gradient[k];
    addScaled(shifts, -1, applyDense(this.compliance, gradient, rest));
    return energy - dot(gradient, rest) / 2;
  }
}
