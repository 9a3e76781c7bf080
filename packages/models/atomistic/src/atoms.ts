import { InputError, type Matrix3, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";

/**
 * Atoms before they are displaced. Atom i sits at `cell` · `sites[i]` + `shifts[i]`. A bond is formed from
 * the difference of the integer sites and that of the small shifts, so no digits are lost far from the origin.
 */
export interface Atoms {
  /** Takes integer coordinates to positions. */
  readonly cell: Matrix3;
  /** Three integers for each atom. */
  readonly sites: Int32Array;
  /** Three numbers for each atom. */
  readonly shifts: Float64Array;
  /** An index into the potential's species for each atom. */
  readonly species: Int32Array;
  /** For each column of `cell`, whether the atoms repeat along it. */
  readonly periodic: readonly boolean[];
  /** For a potential with `shells`: neighbours are, for ever, those within `radius` once `metric` is applied. */
  readonly fixedStencil?: { readonly metric: Matrix3; readonly radius: number };
}

/** The position of every atom: x, y, z for each. */
export function positionsOf({ cell, sites, shifts }: Pick<Atoms, "cell" | "sites" | "shifts">): Float64Array {
  return shifts.map((shift, k) => {
    const row = cell[k % 3];
    const at = k - (k % 3);
    return row[0] * sites[at] + row[1] * sites[at + 1] + row[2] * sites[at + 2] + shift;
  });
}

/** The cell's periodic vectors as columns, completed by unit vectors normal to them. */
export function completeCell(cell: readonly Vector3[], periodic: readonly boolean[]): Matrix3 {
  const columns = [0, 1, 2].map((axis) => (periodic[axis] ? (cell[axis] ?? vec.zero) : undefined));
  for (let axis = 0; axis < 3; axis++) {
    const [a, b] = columns.filter((column) => column !== undefined);
    const normals = b ? [vec.cross(a, b)] : mat.identity.map((unit) => (a ? vec.cross(a, unit) : unit));
    columns[axis] ??= vec.unit(
      normals.reduce((best, normal) => (vec.norm(normal) > vec.norm(best) ? normal : best)),
    );
  }
  const matrix = mat.transpose(mat.from(columns as Vector3[]));
  if (!(Math.abs(mat.determinant(matrix)) > 0)) {
    throw new InputError(
      'The periodic cell has no volume. Give independent Lattice vectors, or pbc="F F F".',
    );
  }
  return matrix;
}
