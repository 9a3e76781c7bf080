import type { Decomposition } from "../regions/decomposition.js";

/** The largest strain of a field: the greatest difference along an edge, over that edge's length. */
export type StrainMeter = (field: Float64Array) => number;

/**
 * Measures strain along the axes of the mesh's cubes.
 * @param nodeOf - The node at each vertex, or −1.
 * @param extras - Further pairs of nodes, one spacing apart.
 */
export function strainMeter(
  { mesh }: Decomposition,
  nodeOf: Int32Array,
  extras: readonly (readonly [number, number])[] = [],
): StrainMeter {
  const { dimension, spacing } = mesh.lattice;
  const simplices = [1, 2, 6][dimension - 1];
  const ends = extras.flat();
  const inverseLengths = extras.map(() => 1 / spacing);
  for (let e = 0; e < mesh.elementCount; e++) {
    if (mesh.shapeOf[e] % simplices !== 0) continue;
    for (let a = 0; a < dimension; a++) {
      const from = nodeOf[mesh.elements[4 * e + a]];
      const to = nodeOf[mesh.elements[4 * e + a + 1]];
      if (from < 0 || to < 0) continue;
      ends.push(from, to);
      inverseLengths.push(1 / (spacing * mesh.shapeKinds[mesh.shapeOf[e]].size));
    }
  }
  const [pairs, scales] = [Int32Array.from(ends), Float64Array.from(inverseLengths)];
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
