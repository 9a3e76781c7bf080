import type { Matrix3, Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";

/** The map x ↦ linear · x + shift, from a structure's coordinates to undeformed positions in the crystal. */
export interface Affine {
  /** Undoes the structure's rotation, scale and strain. */
  readonly linear: Matrix3;
  /** The image of the origin. */
  readonly shift: Vector3;
}

/** A point of a structure, and the site that it belongs at. */
export type Pair = readonly [from: Vector3, to: Vector3];

/** The weight of the earlier map in a fit. It only decides directions that the points do not span. */
const INERTIA = 1e-9;

/** The image of a point. */
export function mapped({ linear, shift }: Affine, point: Vector3): Vector3 {
  return vec.add(mat.apply(linear, point), shift);
}

/** The map that fits the pairs best by least squares. Normal to points in one plane, it stays as `earlier`. */
export function fitAffine(pairs: readonly Pair[], earlier: Affine): Affine {
  if (pairs.length === 0) return earlier;
  const [from, to] = [0, 1].map((end) => vec.mean(pairs.map((pair) => pair[end])));
  const [spread, mixed] = [new Float64Array(9), new Float64Array(9)];
  for (const [x, y] of pairs) {
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) {
        spread[3 * i + j] += (x[i] - from[i]) * (x[j] - from[j]);
        mixed[3 * i + j] += (y[i] - to[i]) * (x[j] - from[j]);
      }
    }
  }
  const inertia = INERTIA * (spread[0] + spread[4] + spread[8]) || 1;
  const linear = mat.multiply(
    mat.of((i, j) => mixed[3 * i + j] + inertia * earlier.linear[i][j]),
    mat.inverse(mat.of((i, j) => spread[3 * i + j] + (i === j ? inertia : 0))),
  );
  return { linear, shift: vec.sub(to, mat.apply(linear, from)) };
}

/** A linear map as a rotation, a scale, and the size of what is left, within the first `dimension` axes of its image. */
export function decompose(
  linear: Matrix3,
  dimension: number,
): { rotation: Matrix3; scale: number; strain: number } {
  const product = mat.multiply(linear, mat.transpose(linear));
  const metric = mat.from(product.slice(0, dimension).map((row) => row.slice(0, dimension)));
  const scale = mat.determinant(metric) ** (0.5 / dimension);
  const excess = metric
    .slice(0, dimension)
    .flatMap((row, i) => row.slice(0, dimension).map((entry, j) => entry / scale ** 2 - Number(i === j)));
  // Newton's iteration for the polar factor, which converges in a few steps from so near a rotation.
  let rotation = mat.of((i, j) => linear[i][j] / scale);
  for (let step = 0; step < 6; step++) {
    const [last, inverse] = [rotation, mat.inverse(rotation)];
    rotation = mat.of((i, j) => (last[i][j] + inverse[j][i]) / 2);
  }
  return { rotation, scale, strain: Math.hypot(...excess) / 2 };
}
