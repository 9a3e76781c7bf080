import type { Decomposition } from "../regions/decomposition.js";

/** The largest strain of a field: the greatest difference along an edge, over that edge's length. */
export type StrainMeter = (field: Float64Array) => number;

/** Two nodes of a field, and their distance. */
export type Edge = readonly [number, number, number];

/**
 * Measures strain along the axes of the mesh's cubes, and along the bonds of the motif.
 * @param placeOf - The place in the field of each vertex, and of any further nodes of the sites; −1 for one that it lacks.
 * @param extras - Further pairs of places, one spacing apart.
 */
export function strainMeter(
  { mesh, sites }: Decomposition,
  placeOf: Int32Array,
  extras: readonly (readonly [number, number])[] = [],
): StrainMeter {
  const { dimension, spacing } = mesh.lattice;
  const simplices = [1, 2, 6][dimension - 1];
  const edges = extras.map(([from, to]): Edge => [from, to, spacing]);
  const add = (from: number, to: number, length: number): void => {
    if (Math.max(from, to) < placeOf.length && placeOf[from] >= 0 && placeOf[to] >= 0)
      edges.push([placeOf[from], placeOf[to], length]);
  };
  for (let e = 0; e < mesh.elementCount; e++) {
    if (mesh.shapeOf[e] % simplices !== 0) continue;
    const length = spacing * mesh.shapeKinds[mesh.shapeOf[e]].size;
    for (let a = 0; a < dimension; a++) add(mesh.elements[4 * e + a], mesh.elements[4 * e + a + 1], length);
  }
  sites.bondLengths.forEach((length, k) => add(sites.bonds[2 * k], sites.bonds[2 * k + 1], length));
  return strainAlong(edges);
}

/** Measures strain along some edges. */
export function strainAlong(edges: readonly Edge[]): StrainMeter {
  const [pairs, scales] = [new Int32Array(2 * edges.length), new Float64Array(edges.length)];
  edges.forEach((edge, k) => {
    pairs[2 * k] = edge[0];
    pairs[2 * k + 1] = edge[1];
    scales[k] = 1 / edge[2];
  });
  return (field) => {
    let largest = 0;
    for (let k = 0; k < scales.length; k++) {
      const from = 3 * pairs[2 * k];
      const to = 3 * pairs[2 * k + 1];
      const x = field[to] - field[from];
      const y = field[to + 1] - field[from + 1];
      const z = field[to + 2] - field[from + 2];
      largest = Math.max(largest, (x * x + y * y + z * z) * scales[k] * scales[k]);
    }
    return Math.sqrt(largest);
  };
}
