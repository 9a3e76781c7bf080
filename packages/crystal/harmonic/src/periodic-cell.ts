import { InputError } from "@optatc/core";
import { type Crystal, type Grid } from "@optatc/lattice";
import { factorize, packedConstants } from "./dynamical-matrix.js";
import { Fourier } from "./fourier.js";

/** Does something to the complex vector at `at`, with the Cholesky factor L at `base`, whose diagonal holds reciprocals. */
type Action = (factors: Float64Array, base: number, v: Float64Array, at: number, size: number) => void;

/** v ← L L* v. */
const multiply: Action = (l, base, v, at, size) => {
  for (let i = 0, row = base; i < size; row += 2 * ++i) {
    const real = v[at + 2 * i];
    const imaginary = v[at + 2 * i + 1];
    for (let j = 0; j < 2 * i; j += 2) {
      v[at + j] += l[row + j] * real + l[row + j + 1] * imaginary;
      v[at + j + 1] += l[row + j] * imaginary - l[row + j + 1] * real;
    }
    v[at + 2 * i] /= l[row + 2 * i];
    v[at + 2 * i + 1] /= l[row + 2 * i];
  }
  for (let i = size - 1; i >= 0; i--) {
    const row = base + i * (i + 1);
    let real = v[at + 2 * i] / l[row + 2 * i];
    let imaginary = v[at + 2 * i + 1] / l[row + 2 * i];
    for (let j = 0; j < 2 * i; j += 2) {
      real += l[row + j] * v[at + j] - l[row + j + 1] * v[at + j + 1];
      imaginary += l[row + j] * v[at + j + 1] + l[row + j + 1] * v[at + j];
    }
    v[at + 2 * i] = real;
    v[at + 2 * i + 1] = imaginary;
  }
};

/** v ← (L L*)⁻¹ v. */
const divide: Action = (l, base, v, at, size) => {
  for (let i = 0, row = base; i < size; row += 2 * ++i) {
    let real = v[at + 2 * i];
    let imaginary = v[at + 2 * i + 1];
    for (let j = 0; j < 2 * i; j += 2) {
      real -= l[row + j] * v[at + j] - l[row + j + 1] * v[at + j + 1];
      imaginary -= l[row + j] * v[at + j + 1] + l[row + j + 1] * v[at + j];
    }
    v[at + 2 * i] = real * l[row + 2 * i];
    v[at + 2 * i + 1] = imaginary * l[row + 2 * i];
  }
  for (let i = size - 1; i >= 0; i--) {
    const row = base + i * (i + 1);
    const real = (v[at + 2 * i] *= l[row + 2 * i]);
    const imaginary = (v[at + 2 * i + 1] *= l[row + 2 * i]);
    for (let j = 0; j < 2 * i; j += 2) {
      v[at + j] -= l[row + j] * real + l[row + j + 1] * imaginary;
      v[at + j + 1] -= l[row + j] * imaginary - l[row + j + 1] * real;
    }
  }
};

/** Subtracts the mean from a field of x, y, z. */
export function centreField(field: Float64Array): Float64Array {
  for (let c = 0; c < 3; c++) {
    let sum = 0;
    for (let k = c; k < field.length; k += 3) sum += field[k];
    const mean = (3 * sum) / field.length;
    for (let k = c; k < field.length; k += 3) field[k] -= mean;
  }
  return field;
}

/** The perfect harmonic crystal in a periodic cell. A field holds x, y, z for each site, with the motif running fastest. */
export class HarmonicCell {
  private readonly fourier: Fourier;
  private readonly points: number;
  private readonly components: number;
  private readonly rows: number;
  private readonly factors: Float64Array;
  private readonly data: Float64Array;
  private readonly spectrum: Float64Array;

  constructor(crystal: Crystal, grid: Grid) {
    const { size: rows, cells, field } = packedConstants(crystal);
    const components = crystal.lattice.basis.length;
    const triangle = (rows * (rows + 1)) / 2;
    const folded = new Float64Array(2 * triangle * grid.size);
    for (let cell = 0; cell < cells.length / 3; cell++) {
      const at = triangle * grid.indexOf(cells[3 * cell], cells[3 * cell + 1], cells[3 * cell + 2]);
      for (let c = 0; c < triangle; c++) folded[2 * (at + c)] += field[triangle * cell + c];
    }
    this.fourier = new Fourier(grid.counts);
    this.factors = new Float64Array(folded.length);
    this.fourier.transform(folded, this.factors);
    // A spring on the mean displacement makes D(0) regular, and does nothing to the fields without a mean.
    for (let i = 0; i < rows; i++)
      for (let j = i % components; j <= i; j += components) this.factors[i * (i + 1) + 2 * j] += field[0];
    for (let base = 0; base < folded.length; base += 2 * triangle) {
      if (factorize(this.factors.subarray(base, base + 2 * triangle), rows) > 0) continue;
      throw new InputError(
        `The perfect crystal has a phonon without stiffness under ${crystal.potential.name}. Choose another lattice or potential, or less deformation.`,
      );
    }
    this.points = grid.size;
    this.components = components;
    this.rows = rows;
    this.data = new Float64Array(2 * rows * grid.size);
    this.spectrum = new Float64Array(this.data.length);
  }

  /** Replaces displacements u by H u, the forces that hold them. */
  forces(field: Float64Array): Float64Array {
    return this.convolve(field, multiply);
  }

  /** Replaces forces f by G f, the displacements that they cause once their mean is taken away. */
  response(field: Float64Array): Float64Array {
    return this.convolve(field, divide);
  }

  private convolve(field: Float64Array, action: Action): Float64Array {
    const { data, spectrum, components, rows, points, factors } = this;
    centreField(field);
    for (let site = 0, at = 0; site < field.length; site += 3) {
      for (let c = 0; c < components; c++) {
        data[at++] = field[site + c];
        data[at++] = 0;
      }
    }
    this.fourier.transform(data, spectrum);
    for (let k = 0; k < points; k++) action(factors, k * rows * (rows + 1), spectrum, 2 * k * rows, rows);
    // The inverse transform of a real field's spectrum is the transform of its conjugate.
    for (let at = 1; at < spectrum.length; at += 2) spectrum[at] = -spectrum[at];
    this.fourier.transform(spectrum, data);
    field.fill(0);
    for (let site = 0, at = 0; site < field.length; site += 3)
      for (let c = 0; c < components; c++, at += 2) field[site + c] = data[at] / points;
    return field;
  }
}
