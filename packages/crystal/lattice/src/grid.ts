import type { Matrix3, Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";

/** The primitive cells of a periodic cell as a rectangular grid, on which a Fourier transform takes one axis at a time. */
export class Grid {
  /** The number of points along each axis. */
  readonly counts: Vector3;
  /** The number of points. */
  readonly size: number;
  /** Takes a point's three places on the grid to the integer coordinates of one of its images. */
  readonly fromGrid: Matrix3;
  /** Its inverse by rows, and then the counts. */
  private readonly toGrid: Int32Array;

  /** Brings `vectors` to diagonal form by integer operations on rows and columns, as for Smith's normal form. */
  constructor(vectors: Matrix3) {
    const rest = vectors.map((row) => [...row]);
    const rows = mat.identity.map((row) => [...row]);
    for (let p = 0; p < 2; p++) {
      while (rest.some((row, k) => k > p && (row[p] !== 0 || rest[p][k] !== 0))) {
        for (let k = p + 1; k < 3; k++) {
          while (rest[k][p] !== 0) {
            const times = Math.trunc(rest[p][p] / rest[k][p]);
            const exact = rest[p][p] !== 0 && rest[k][p] % rest[p][p] === 0 ? rest[k][p] / rest[p][p] : 0;
            for (const m of [rest, rows]) {
              if (exact) m[k] = m[k].map((value, j) => value - exact * m[p][j]);
              else [m[p], m[k]] = [m[k], m[p].map((value, j) => value - times * m[k][j])];
            }
          }
          while (rest[p][k] !== 0) {
            const times = Math.trunc(rest[p][p] / rest[p][k]);
            const exact = rest[p][p] !== 0 && rest[p][k] % rest[p][p] === 0 ? rest[p][k] / rest[p][p] : 0;
            for (const row of rest) {
              if (exact) row[k] -= exact * row[p];
              else [row[p], row[k]] = [row[k], row[p] - times * row[k]];
            }
          }
        }
      }
    }
    this.counts = vec.from(rest.map((row, k) => Math.abs(row[k])));
    this.size = this.counts[0] * this.counts[1] * this.counts[2];
    this.toGrid = new Int32Array([...rows.flat(), ...this.counts]);
    this.fromGrid = mat.inverse(mat.from(rows));
  }

  /** The point of the primitive cell with these integer coordinates, or of any of its images. */
  indexOf(i: number, j: number, k: number): number {
    const { toGrid: g } = this;
    let index = 0;
    for (let axis = 0; axis < 3; axis++) {
      const count = g[9 + axis];
      const place = ((g[3 * axis] * i + g[3 * axis + 1] * j + g[3 * axis + 2] * k) | 0) % count;
      index = index * count + (place < 0 ? place + count : place);
    }
    return index;
  }

  /** The integer coordinates of one image of a point. */
  cellAt(index: number): Vector3 {
    return mat.apply(this.fromGrid, this.placeOf(index));
  }

  /** The wave vector, in reciprocal cells, that the grid's Fourier transform has at a point. */
  waveAt(index: number): Vector3 {
    const turns = this.placeOf(index).map((place, axis) => place / this.counts[axis]);
    return mat.apply(mat.transpose(mat.inverse(this.fromGrid)), vec.from(turns));
  }

  private placeOf(index: number): Vector3 {
    const { counts } = this;
    const line = (index / counts[2]) | 0;
    return [(line / counts[1]) | 0, line % counts[1], index % counts[2]];
  }
}
