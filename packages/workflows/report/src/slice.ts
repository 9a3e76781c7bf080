import type { Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import type { Polygons } from "./drawing.js";
import type { Fields } from "./types.js";

/** The plane of the maps. A point's coordinates are its products with `across` and `up`. */
export interface Plane {
  readonly across: Vector3;
  readonly up: Vector3;
  readonly normal: Vector3;
  /** The product of its points with `normal`. */
  readonly offset: number;
  /** The axis that is normal to it, if one is. */
  readonly axis?: number;
}

/** A plane through the first centre and as many others as can be; a coordinate plane if one holds two. */
export function planeThrough(centres: readonly Vector3[], dimension: number, spacing: number): Plane {
  const [first, ...others] = centres;
  const apart = others.map((centre) => vec.sub(centre, first)).filter((step) => vec.norm(step) > spacing);
  const held = (axis: number): number => apart.filter((step) => Math.abs(step[axis]) < spacing / 2).length;
  const axis = dimension < 3 ? 2 : [2, 1, 0].reduce((best, next) => (held(next) > held(best) ? next : best));
  if (dimension < 3 || apart.length === 0 || held(axis) > 0) {
    const [across, up] = mat.identity.filter((_, k) => k !== axis);
    return { across, up, normal: mat.identity[axis], offset: first[axis], axis };
  }
  const across = vec.unit(apart[0]);
  const normals = [...apart, mat.identity[2]].map((step) => vec.cross(across, vec.unit(step)));
  const normal = vec.unit(normals.find((candidate) => vec.norm(candidate) > 1e-6) ?? mat.identity[0]);
  return { across, up: vec.cross(normal, across), normal, offset: vec.dot(normal, first) };
}

/** The product of each vector of a flat array with `direction`. */
export function project(flat: Float64Array, [x, y, z]: Vector3): Float64Array {
  const products = new Float64Array(flat.length / 3);
  for (let k = 0; k < products.length; k++)
    products[k] = x * flat[3 * k] + y * flat[3 * k + 1] + z * flat[3 * k + 2];
  return products;
}

/** The triangles of a plane mesh, or the triangles and quadrilaterals in which `plane` cuts tetrahedra. */
export function slice(
  { dimension, positions, elements }: Fields["mesh"],
  plane: Plane,
  spacing: number,
): Polygons {
  const [xs, ys] = [project(positions, plane.across), project(positions, plane.up)];
  if (dimension === 2) {
    const count = elements.length / 3;
    const corners = new Float64Array(6 * count);
    for (let k = 0; k < elements.length; k++) {
      corners[2 * k] = xs[elements[k]];
      corners[2 * k + 1] = ys[elements[k]];
    }
    return {
      corners,
      starts: new Int32Array(count + 1).map((_, k) => 3 * k),
      elements: new Int32Array(count).map((_, k) => k),
    };
  }
  const heights = project(positions, plane.normal);
  // Whole faces lie in a lattice plane. A hair above it, each belongs to one element alone.
  const level = plane.offset + 1e-9 * spacing;
  const corners: number[] = [];
  const starts = [0];
  const cutElements: number[] = [];
  const cut = (a: number, b: number): void => {
    const t = (level - heights[a]) / (heights[b] - heights[a]);
    corners.push(xs[a] + t * (xs[b] - xs[a]), ys[a] + t * (ys[b] - ys[a]));
  };
  const [above, below] = [new Int32Array(4), new Int32Array(4)];
  for (let element = 0; 4 * element < elements.length; element++) {
    let high = 0;
    let low = 0;
    for (let k = 4 * element; k < 4 * element + 4; k++) {
      if (heights[elements[k]] > level) above[high++] = elements[k];
      else below[low++] = elements[k];
    }
    if (high === 0 || low === 0) continue;
    // Turning back for the second vertex above keeps a quadrilateral's corners in order round it.
    for (let i = 0; i < high; i++)
      for (let j = 0; j < low; j++) cut(above[i], below[i === 1 ? low - 1 - j : j]);
    starts.push(corners.length / 2);
    cutElements.push(element);
  }
  return { corners, starts, elements: cutElements };
}
