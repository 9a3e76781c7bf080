import type { Matrix3, Vector3 } from "@optatc/core";

/** Algebra of {@link Vector3}, for set-up code; hot loops use flat arrays. */
export const vec = {
  zero: [0, 0, 0] as Vector3,
  /** Pads up to three numbers with zeros. */
  from: (v: ArrayLike<number>): Vector3 => [v[0] ?? 0, v[1] ?? 0, v[2] ?? 0],
  /** Entry `index` of a flat array of vectors. */
  at: (flat: ArrayLike<number>, index: number): Vector3 => [
    flat[3 * index],
    flat[3 * index + 1],
    flat[3 * index + 2],
  ],
  /** a + factor · b. */
  add: (a: Vector3, b: Vector3, factor = 1): Vector3 => [
    a[0] + factor * b[0],
    a[1] + factor * b[1],
    a[2] + factor * b[2],
  ],
  sub: (a: Vector3, b: Vector3): Vector3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]],
  scale: (a: Vector3, factor: number): Vector3 => [factor * a[0], factor * a[1], factor * a[2]],
  dot: (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2],
  cross: (a: Vector3, b: Vector3): Vector3 => [
    a[1] * b[2] - a[2] * b[1],
    a[2] * b[0] - a[0] * b[2],
    a[0] * b[1] - a[1] * b[0],
  ],
  norm: (a: Vector3): number => Math.sqrt(vec.dot(a, a)),
  unit: (a: Vector3): Vector3 => vec.scale(a, 1 / vec.norm(a)),
  /** The shortest of the vectors that differ from `a` by whole periods. Without a period it is `a`. */
  nearestImage: (a: Vector3, period?: Vector3): Vector3 =>
    period ? vec.add(a, period, -Math.round(vec.dot(a, period) / vec.dot(period, period))) : a,
  /** The sum of some vectors. */
  sum: (vectors: readonly Vector3[]): Vector3 => vectors.reduce((sum, v) => vec.add(sum, v), vec.zero),
  /** The mean of some points. That of none is the origin. */
  mean: (points: readonly Vector3[]): Vector3 => vec.scale(vec.sum(points), 1 / (points.length || 1)),
  /** Σ coefficients[k] · vectors[k]. */
  combine: (vectors: readonly Vector3[], coefficients: ArrayLike<number>): Vector3 =>
    vectors.reduce((sum, v, k) => vec.add(sum, v, coefficients[k] ?? 0), vec.zero),
};

/** Algebra of {@link Matrix3}. */
export const mat = {
  identity: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ] as Matrix3,
  /** The matrix with these entries. */
  of: (entry: (i: number, j: number) => number): Matrix3 => [
    [entry(0, 0), entry(0, 1), entry(0, 2)],
    [entry(1, 0), entry(1, 1), entry(1, 2)],
    [entry(2, 0), entry(2, 1), entry(2, 2)],
  ],
  /** Pads up to three rows of up to three numbers with the identity. */
  from: (rows: readonly ArrayLike<number>[]): Matrix3 => mat.of((i, j) => rows[i]?.[j] ?? Number(i === j)),
  /** Entry `index` of a flat array of matrices, each by rows. */
  at: (flat: ArrayLike<number>, index = 0): Matrix3 => mat.of((i, j) => flat[9 * index + 3 * i + j]),
  /** The matrix that takes a vector to its coordinates in a basis. Missing directions get unit vectors. */
  toBasis: (basis: readonly Vector3[]): Matrix3 => mat.inverse(mat.transpose(mat.from(basis))),
  /** Applies a matrix to each vector of a flat array. */
  applyToAll([x, y, z]: Matrix3, flat: Float64Array): Float64Array {
    const out = new Float64Array(flat.length);
    for (let k = 0; k < flat.length; k += 3) {
      out[k] = x[0] * flat[k] + x[1] * flat[k + 1] + x[2] * flat[k + 2];
      out[k + 1] = y[0] * flat[k] + y[1] * flat[k + 1] + y[2] * flat[k + 2];
      out[k + 2] = z[0] * flat[k] + z[1] * flat[k + 1] + z[2] * flat[k + 2];
    }
    return out;
  },
  apply: (m: Matrix3, v: Vector3): Vector3 => [vec.dot(m[0], v), vec.dot(m[1], v), vec.dot(m[2], v)],
  transpose: (m: Matrix3): Matrix3 => mat.of((i, j) => m[j][i]),
  multiply: (a: Matrix3, b: Matrix3): Matrix3 =>
    mat.of((i, j) => a[i][0] * b[0][j] + a[i][1] * b[1][j] + a[i][2] * b[2][j]),
  /** The tensor R T Rᵀ that a rotation R makes of T. */
  turn: (rotation: Matrix3, tensor: Matrix3): Matrix3 =>
    mat.multiply(rotation, mat.multiply(tensor, mat.transpose(rotation))),
  determinant: (m: Matrix3): number => vec.dot(m[0], vec.cross(m[1], m[2])),
  inverse(m: Matrix3): Matrix3 {
    const columns = [vec.cross(m[1], m[2]), vec.cross(m[2], m[0]), vec.cross(m[0], m[1])];
    const determinant = vec.dot(m[0], columns[0]);
    return mat.of((i, j) => columns[j][i] / determinant);
  },
};
