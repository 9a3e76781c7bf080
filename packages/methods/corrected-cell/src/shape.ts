import { cached, type Matrix3 } from "@optatc/core";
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
export const shapeOf = cached((crystal: Crystal, cells: number): Shape => {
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
});
