import { densityOf } from "@optatc/cauchy-born";
import { cached, type Matrix3, type Vector3 } from "@optatc/core";
import type { Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";

/** The strain far from a defect, and that at the faces of a small cell around it. */
const [FAR, NEAR] = [1e-5, 1e-3];
/** Directions of sound: an axis, a face diagonal and a body diagonal of a cube, and one without symmetry. */
const DIRECTIONS: readonly Vector3[] = [
  [1, 0, 0],
  [1, 1, 0],
  [1, 1, 1],
  [0.2, 0.5, 1],
];

/** The stiffness of long waves of some strain along each direction. Components that the lattice lacks get 1. */
function acoustic(crystal: Crystal, strain: number): Matrix3[] {
  const components = crystal.lattice.basis.length;
  const tangent = new Float64Array(81);
  densityOf(crystal).tangent(new Float64Array(9), tangent, strain);
  return DIRECTIONS.map((direction) => {
    const n = vec.from(direction.slice(0, components));
    return mat.of((i, k) =>
      Math.max(i, k) < components
        ? n.reduce((sum, along, j) => sum + along * vec.dot(n, vec.at(tangent, 3 * (3 * i + j) + k)), 0)
        : Number(i === k),
    );
  });
}

/**
 * The share by which the crystal's stiffness depends on how far it is strained. It is about 1e-5 for a smooth
 * potential, and up to a tenth for a rough table. That share of the lattice correction is not to be trusted.
 */
export const roughnessOf = cached((crystal: Crystal): number => {
  const least = densityOf(crystal).step(FAR);
  const [far, near] = [least, Math.max(NEAR, 2 * least)].map((strain) => acoustic(crystal, strain));
  const changes = far.map((stiffness, k) =>
    mat.multiply(
      mat.inverse(stiffness),
      mat.of((i, j) => near[k][i][j] - stiffness[i][j]),
    ),
  );
  return Math.max(...changes.flat().map(vec.norm));
});
