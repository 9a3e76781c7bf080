import type { SparseMatrix } from "@optatc/core";
import { Triplets } from "@optatc/linalg";

/** Reproducible numbers between -1 and 1. */
export function noise(length: number, seed = 1): Float64Array {
  let state = ((Math.imul(seed, 0x9e3779b1) >>> 1) % 2147483646) + 1;
  return Float64Array.from({ length }, () => (2 * (state = (state * 48271) % 2147483647)) / 2147483647 - 1);
}

function orderings(axes: number[]): number[][] {
  if (axes.length === 0) return [[]];
  return axes.flatMap((axis) =>
    orderings(axes.filter((other) => other !== axis)).map((rest) => [axis, ...rest]),
  );
}

/**
 * The P1 Laplacian on a jittered simplex mesh of `side` nodes an axis, whose elements grow away from the centre.
 * The boundary is clamped, or free if a relative diagonal `shift` is given.
 */
export function gradedLaplacian(dimension: number, side: number, shift?: number): SparseMatrix {
  const size = side ** dimension;
  const axes = [0, 1, 2].slice(0, dimension);
  const indices = (node: number) => axes.map((axis) => Math.floor(node / side ** axis) % side);
  const jitter = noise(3 * size);
  const points = Array.from({ length: size }, (_, node) => {
    const point = indices(node).map(
      (index, axis) => (2 * (index + 0.15 * jitter[3 * node + axis])) / (side - 1) - 1,
    );
    const stretch = Math.exp(1.5 * point.reduce((sum, x) => sum + x * x, 0) ** 0.5);
    return [0, 1, 2].map((axis) => stretch * (point[axis] ?? 0));
  });
  const clamped = points.map(
    (_, node) => shift === undefined && indices(node).some((index) => index % (side - 1) === 0),
  );
  const cross = (a: number[], b: number[]) => [
    a[1] * b[2] - a[2] * b[1],
    a[2] * b[0] - a[0] * b[2],
    a[0] * b[1] - a[1] * b[0],
  ];
  const inner = (a: number[], b: number[]) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const triplets = new Triplets(size);
  const paths = orderings(axes);
  for (let node = 0; node < size; node++) {
    if (clamped[node]) triplets.add(node, node, 1);
    if (indices(node).includes(side - 1)) continue;
    for (const path of paths) {
      const corners = [node];
      for (const axis of path) corners.push(corners.at(-1)! + side ** axis);
      const edges = [0, 1, 2].map((k) =>
        [0, 1, 2].map((c) => (k < dimension ? points[corners[k + 1]][c] - points[node][c] : +(c === k))),
      );
      const normals = axes.map((k) => cross(edges[(k + 1) % 3], edges[(k + 2) % 3]));
      const volume = Math.abs(inner(normals[0], edges[0]));
      normals.unshift([0, 1, 2].map((c) => -normals.reduce((sum, normal) => sum + normal[c], 0)));
      for (let a = 0; a <= dimension; a++) {
        for (let b = 0; b <= dimension; b++) {
          if (clamped[corners[a]] || clamped[corners[b]]) continue;
          triplets.add(
            corners[a],
            corners[b],
            (inner(normals[a], normals[b]) / volume) * (a === b ? 1 + (shift ?? 0) : 1),
          );
        }
      }
    }
  }
  return triplets.build();
}
