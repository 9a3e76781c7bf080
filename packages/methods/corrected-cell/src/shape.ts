import type { Matrix3, Vector3 } from "@optatc/core";
import { cellMatrix, deformedCell, motifSize, spaceGroup, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";

/** A conventional cell holds at most this many primitive ones, as fcc's does. Anything larger is some user's supercell. */
const MOST_CENTRINGS = 4;

/** A periodic cell of a crystal, before any atom is placed in it. */
export interface Shape {
  /** The number of conventional cells along its shortest axis. */
  readonly cells: number;
  /** Its vectors as columns, in the integer coordinates of the lattice. */
  readonly vectors: Matrix3;
  /** The number of sites. */
  readonly sites: number;
  /** The least distance between opposite faces, in the deformed crystal. */
  readonly width: number;
}

function isInteger(matrix: Matrix3): boolean {
  return matrix.every((row) => row.every((value) => Math.abs(value - Math.round(value)) < 1e-6));
}

/** Whether a rotation, in integer coordinates, takes the periodic images of a cell to each other. */
export function keepsImages(vectors: Matrix3, turn: Matrix3): boolean {
  return isInteger(mat.multiply(mat.inverse(vectors), mat.multiply(turn, vectors)));
}

/** Repeats a unit `cells` times across its thinnest direction, and across the others so as to be about as wide. */
function balanced({ lattice }: Crystal, unit: Matrix3, cells: number): Matrix3 {
  const widths = mat
    .inverse(mat.multiply(cellMatrix(lattice), unit))
    .slice(0, lattice.dimension)
    .map((normal) => 1 / vec.norm(normal));
  const counts = widths.map((width) => Math.max(1, Math.round((cells * Math.min(...widths)) / width + 1e-6)));
  return mat.of((i, j) => unit[i][j] * (counts[j] ?? 1));
}

/**
 * The cell of size `cells`: that many conventional cells each way in a cubic crystal. It has all the crystal's
 * symmetry, so that it distorts no defect.
 */
export function shapeOf(crystal: Crystal, cells: number): Shape {
  const { lattice } = crystal;
  const axes = mat.multiply(mat.inverse(cellMatrix(lattice)), mat.transpose(mat.from(lattice.axes)));
  const conventional = mat.of((i, j) => Math.round(axes[i][j]) + 0);
  const usable = isInteger(axes) && Math.abs(mat.determinant(conventional)) <= MOST_CENTRINGS;
  const vectors =
    [...(usable ? [conventional] : []), mat.identity]
      .map((unit) => balanced(crystal, unit, cells))
      .find((choice) => spaceGroup(crystal).every(({ turn }) => keepsImages(choice, turn))) ??
    mat.of((i, j) => (i !== j ? 0 : i < lattice.dimension ? cells : 1));
  const normals = mat.inverse(mat.multiply(deformedCell(lattice), vectors)).slice(0, lattice.dimension);
  return {
    cells,
    vectors,
    sites: Math.abs(mat.determinant(vectors)) * motifSize(lattice),
    width: 1 / Math.max(...normals.map(vec.norm)),
  };
}

/** The primitive cells of a periodic cell as a rectangular grid, on which a Fourier transform takes one axis at a time. */
export class Grid {
  /** The number of points along each axis. */
  readonly counts: Vector3;
  /** The number of points. */
  readonly size: number;
  private readonly toGrid: Matrix3;
  private readonly fromGrid: Matrix3;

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
    this.toGrid = mat.from(rows);
    this.fromGrid = mat.inverse(this.toGrid);
  }

  /** The point of the primitive cell with these integer coordinates, or of any of its images. */
  indexOf(i: number, j: number, k: number): number {
    let index = 0;
    for (let axis = 0; axis < 3; axis++) {
      const row = this.toGrid[axis];
      const count = this.counts[axis];
      const place = ((row[0] * i + row[1] * j + row[2] * k) | 0) % count;
      index = index * count + (place < 0 ? place + count : place);
    }
    return index;
  }

  /** The integer coordinates of one image of a point. */
  cellAt(index: number): Vector3 {
    const { counts } = this;
    const line = Math.floor(index / counts[2]);
    return mat.apply(this.fromGrid, [Math.floor(line / counts[1]), line % counts[1], index % counts[2]]);
  }
}
