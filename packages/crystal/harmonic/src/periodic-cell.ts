import { Arena, withArena } from "@optatc/kernels";
import type { Crystal, Grid } from "@optatc/lattice";
import { packedConstants } from "./dynamical-matrix.js";
import { Waves } from "./fourier-sum.js";
import { kernels } from "./kernels.js";
import { refusePhonon } from "./stability.js";

/**
 * The perfect harmonic crystal in a periodic cell. Site m of grid point p has the number p M + m, and a field holds
 * x, y, z for each of some sites. Axes have a few dozen points, where direct sums beat a fast transform of arbitrary length.
 */
export class HarmonicCell {
  private readonly arena = new Arena();
  private readonly axes: Waves[];
  private readonly points: number;
  private readonly components: number;
  private readonly rows: number;
  /** The stiffness of one site against all others. */
  private readonly spring: number;
  /** The Cholesky factor of the dynamical matrix at each wave vector. */
  private readonly factors: Float64Array;
  private readonly data: Float64Array;
  private readonly spectrum: Float64Array;

  constructor(crystal: Crystal, grid: Grid) {
    const { size: rows, cells, values, width } = packedConstants(crystal);
    const { arena } = this;
    const components = (this.components = crystal.lattice.basis.length);
    this.points = grid.size;
    this.rows = rows;
    this.spring = values[0];
    this.axes = grid.counts.map((count) => Waves.periodic(arena, count));
    this.data = arena.doubles(2 * rows * grid.size);
    this.spectrum = arena.doubles(this.data.length);
    const factors = (this.factors = arena.doubles(2 * width * grid.size));
    withArena((scratch) => {
      const folded = scratch.doubles(factors.length);
      for (let cell = 0; cell < cells.length / 3; cell++) {
        const at = width * grid.indexOf(cells[3 * cell], cells[3 * cell + 1], cells[3 * cell + 2]);
        for (let c = 0; c < width; c++) folded[2 * (at + c)] += values[width * cell + c];
      }
      this.transform(folded, factors);
    });
    // A spring on the mean displacement makes D(0) regular, and does nothing to the fields without a mean.
    for (let i = 0; i < rows; i++)
      for (let j = i % components; j <= i; j += components) factors[i * (i + 1) + 2 * j] += this.spring;
    const { factorize } = kernels.functions;
    for (let k = 0, at = factors.byteOffset; k < grid.size; k++, at += 16 * width)
      if (!(factorize(at, rows) > 0)) refusePhonon(crystal, grid.waveAt(k));
  }

  /** H u: the forces that hold the displacements u of every site. */
  forces(field: Float64Array): Float64Array {
    const sites = new Int32Array(field.length / 3).map((_, site) => site);
    return this.convolve(field, sites, sites, false, []);
  }

  /**
   * G f: the displacements of atoms on the sites `to` under the forces f on the sites `from`, both less their mean.
   * @param guests - Atoms that share their site, and so hang on a spring of their own as well.
   */
  response(
    field: Float64Array,
    from: Int32Array,
    to: Int32Array,
    guests: readonly number[] = [],
  ): Float64Array {
    return this.convolve(field, from, to, true, guests);
  }

  /** Frees its memory. */
  dispose(): void {
    this.arena.dispose();
  }

  /** Writes Σ g(ξ) e^(ik·ξ) to `out`, and spoils `data`. */
  private transform(data: Float64Array, out: Float64Array): void {
    let blocks = 1;
    this.axes.forEach((waves, axis) => {
      const [from, to] = axis === 1 ? [out, data] : [data, out];
      waves.sum(
        from.byteOffset,
        to.byteOffset,
        blocks,
        waves.count,
        data.length / (2 * blocks * waves.count),
      );
      blocks *= waves.count;
    });
  }

  private convolve(
    field: Float64Array,
    from: Int32Array,
    to: Int32Array,
    inverse: boolean,
    guests: readonly number[],
  ): Float64Array {
    const { data, spectrum, components, points } = this;
    return withArena((arena) => {
      const [given, out] = [arena.doubles(field), arena.doubles(3 * to.length)];
      kernels.call("centre", given, from.length);
      kernels.call("spread", given, arena.integers(from), from.length, components, data.fill(0));
      this.transform(data, spectrum);
      // The inverse transform of a real field's spectrum is the transform of its conjugate.
      kernels.call("applyAll", this.factors, spectrum, points, this.rows, Number(inverse));
      this.transform(spectrum, data);
      kernels.call("gather", out, arena.integers(to), to.length, components, data, 1 / points);
      for (const atom of guests)
        for (let c = 0; c < components; c++) out[3 * atom + c] += given[3 * atom + c] / this.spring;
      kernels.call("centre", out, to.length);
      return out.slice();
    });
  }
}
