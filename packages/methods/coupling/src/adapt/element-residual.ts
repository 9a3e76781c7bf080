import { deformedCell } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { bondMetric } from "../accuracy/bonds.js";
import type { Field } from "../observables/field.js";
import { CORE, type Decomposition } from "../regions/decomposition.js";

/** The edge of an element's cube, in cells. */
export function sizeOf({ mesh }: Decomposition, element: number): number {
  return mesh.shapeKinds[mesh.shapeOf[element]].size;
}

/** The sum over the nearest bonds in a unit volume of their squared stretch, under a gradient that is given by rows. */
function squareOf({ mesh }: Decomposition): (gradient: Float64Array) => number {
  const [[xx, xy, xz], [, yy, yz], [, , zz]] = bondMetric(mesh.lattice);
  return (gradient) => {
    let sum = 0;
    for (let row = 0; row < 9; row += 3) {
      const x = gradient[row];
      const y = gradient[row + 1];
      const z = gradient[row + 2];
      sum += xx * x * x + yy * y * y + zz * z * z + 2 * (xy * x * y + xz * x * z + yz * y * z);
    }
    return sum;
  };
}

/**
 * For each element, the square of the strain that the forces on its faces would release in a continuum. Those forces are
 * the jumps of the stress, and they smooth out the jumps of the strain. So the strain is compared with its mean at each corner.
 */
export function kinkSquares({ decomposition, continuum }: Field): Float64Array {
  const { mesh, zones } = decomposition;
  const { elements, elementCount, lattice } = mesh;
  const corners = lattice.dimension + 1;
  const [gradient, excess, sum] = [0, 1, 2].map(() => new Float64Array(9));
  const [means, weights] = [new Float64Array(9 * mesh.vertices.count), new Float64Array(mesh.vertices.count)];
  for (let e = 0; e < elementCount; e++) {
    if (zones[e] === CORE) continue;
    mesh.gradient(e, continuum, gradient);
    // A smaller element's gradient is that of a nearer point.
    const weight = 1 / sizeOf(decomposition, e);
    for (let a = 0; a < corners; a++) {
      const vertex = elements[4 * e + a];
      weights[vertex] += weight;
      for (let k = 0; k < 9; k++) means[9 * vertex + k] += weight * gradient[k];
    }
  }
  const square = squareOf(decomposition);
  return new Float64Array(elementCount).map((_, e) => {
    if (zones[e] === CORE) return 0;
    mesh.gradient(e, continuum, gradient);
    sum.fill(0);
    let squares = 0;
    for (let a = 0; a < corners; a++) {
      const vertex = elements[4 * e + a];
      for (let k = 0; k < 9; k++) sum[k] += excess[k] = means[9 * vertex + k] / weights[vertex] - gradient[k];
      squares += square(excess);
    }
    return (mesh.volume(e) * (squares + square(sum))) / (corners * (corners + 1));
  });
}

/**
 * For each element, the square of the strain that the forces which hold the mesh's boundary would release. In the infinite
 * crystal that is at most what the outer half of the radius holds. In a body it is what the steps of the boundary hold.
 */
export function boundarySquares({ decomposition, continuum }: Field): Float64Array {
  const { mesh, layout, distances, continuumRadius, zones } = decomposition;
  const { boundary, prescribed } = layout.reference;
  const [cell, own] = [deformedCell(mesh.lattice), continuum.slice()];
  for (let v = 0; prescribed && v < mesh.vertices.count; v++)
    own.set(
      vec.sub(vec.at(own, v), prescribed(mat.apply(cell, vec.at(mesh.vertices.coordinates, v)))),
      3 * v,
    );
  const shares =
    boundary.radius < Infinity
      ? decomposition
          .elementMeans(Float64Array.from(mesh.fixed))
          .map((held, e) => (held > 0 && zones[e] !== CORE ? 1 - 1 / sizeOf(decomposition, e) : 0))
      : decomposition
          .elementMeans(distances)
          .map((distance, e) => Number(zones[e] !== CORE && distance >= continuumRadius / 2));
  const [square, gradient] = [squareOf(decomposition), new Float64Array(9)];
  return shares.map((share, e) => {
    if (share === 0) return 0;
    mesh.gradient(e, own, gradient);
    return share * mesh.volume(e) * square(gradient);
  });
}
