import type { Matrix3, Vector3 } from "@optatc/core";
import { cellVolume, type Lattice } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";

/** Cubes in integer lattice coordinates that tile a region. */
export interface Tiling {
  /** Four integers for each cube: its lowest corner and its edge length. */
  readonly cubes: Int32Array;
  /** The cube that holds a site, or −1. */
  locate(i: number, j: number, k: number): number;
  /** For a corner that lies inside an edge of a larger cube's simplices, the step to that edge's two ends. */
  hangsBy(i: number, j: number, k: number): Vector3 | undefined;
}

/** For each Kuhn simplex of the unit cube, its vertices as corners of the cube: bit a is the coordinate along axis a. */
export function kuhnSimplices(dimension: number, path: number[] = [0]): number[][] {
  if (path.length > dimension) return [path];
  const last = path[path.length - 1];
  return [1, 2, 4]
    .slice(0, dimension)
    .flatMap((bit) => (last & bit ? [] : kuhnSimplices(dimension, [...path, last | bit])));
}

/** The offset of a cube's corner. */
export function cornerOffset(corner: number): Vector3 {
  return [corner & 1, (corner >> 1) & 1, corner >> 2];
}

/** Simplices with a constant gradient each, laid out as the members of `Mesh` that have these names. */
export interface Simplices {
  readonly lattice: Lattice;
  readonly vertices: { readonly count: number };
  readonly elementCount: number;
  readonly elements: Int32Array;
  readonly shapeOf: Int32Array;
  readonly shapes: Float64Array;
}

/** The gradients of a Kuhn simplex's barycentric coordinates 1 to 3, then its volume. Its upper row is moved back by `shear`. */
export function simplexShape(
  lattice: Lattice,
  cell: Matrix3,
  simplex: readonly number[],
  size: number,
  shear: Vector3,
): number[] {
  const { dimension } = lattice;
  const edges = simplex.slice(1, dimension + 1).map((corner) => {
    const offset = cornerOffset(corner);
    return vec.add(mat.apply(cell, vec.scale(offset, size)), shear, -offset[1]).slice(0, dimension);
  });
  const gradients = mat
    .inverse(mat.transpose(mat.from(edges)))
    .flatMap((row, a) => (a < dimension ? row : vec.zero));
  return [...gradients, (cellVolume(lattice) * size ** dimension) / [1, 2, 6][dimension - 1]];
}

/** Adds to `out` the derivative of `weight` · ∫ stress : ∇v over a simplex by its vertices' values of v. */
export function addDivergence(
  { lattice, elements, shapes, shapeOf }: Simplices,
  element: number,
  stress: ArrayLike<number>,
  weight: number,
  out: Float64Array,
): void {
  const shape = 10 * shapeOf[element];
  for (let a = 0; a < lattice.dimension; a++) {
    for (let i = 0; i < 3; i++) {
      let force = 0;
      for (let j = 0; j < 3; j++)
        force += weight * shapes[shape + 9] * stress[3 * i + j] * shapes[shape + 3 * a + j];
      out[3 * elements[4 * element + a + 1] + i] += force;
      out[3 * elements[4 * element] + i] -= force;
    }
  }
}
