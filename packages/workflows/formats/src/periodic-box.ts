import type { Matrix3, Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";

/** A box as LAMMPS takes it. */
export interface TiltedBox {
  /** Turns positions so that the first vector lies along x, and the second in the plane of x and y. */
  readonly rotation: Matrix3;
  /** The lengths along x, y and z. */
  readonly lengths: Vector3;
  /** xy, xz and yz, each at most half a length. */
  readonly tilts: Vector3;
}

/** The box with the same periodic images as the first `periodic` of three cell vectors. */
export function tiltedBox(cell: Matrix3, periodic: number): TiltedBox {
  const x = vec.unit(cell[0]);
  const y = vec.unit(vec.add(cell[1], x, -vec.dot(cell[1], x)));
  const rotation: Matrix3 = [x, y, vec.cross(x, y)];
  const rows = cell.map((vector) => mat.apply(rotation, vector));
  if (rows[2][2] < 0) rows[2] = vec.scale(rows[2], -1);
  const tilt = (row: number, axis: number): number => {
    const length = rows[axis][axis];
    if (row < periodic) rows[row] = vec.add(rows[row], rows[axis], -Math.round(rows[row][axis] / length));
    const value = Math.max(-length / 2, Math.min(length / 2, rows[row][axis]));
    return Math.abs(value) < 1e-12 * length ? 0 : value;
  };
  const [yz, xz, xy] = [tilt(2, 1), tilt(2, 0), tilt(1, 0)];
  return { rotation, lengths: [rows[0][0], rows[1][1], rows[2][2]], tilts: [xy, xz, yz] };
}
