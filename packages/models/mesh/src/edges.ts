import type { SparseMatrix } from "@optatc/core";
import { enlarged, RowBuilder, transpose, type Pattern } from "@optatc/linalg";
import type { Simplices } from "./kuhn.js";

const known = new WeakMap<Simplices, Pattern>();

function findEdges({ elements, elementCount, lattice, vertices }: Simplices): Pattern {
  const size = vertices.count;
  const latest = new Int32Array(size).fill(-1);
  // For each edge, its end and the edge before it from the same vertex.
  let links: Int32Array = new Int32Array(16 * size);
  let count = 0;
  for (let at = 0; at < 4 * elementCount; at += 4) {
    if (2 * count + 12 > links.length) links = enlarged(links, new Int32Array(2 * links.length));
    for (let a = 0; a < lattice.dimension; a++) {
      const from = elements[at + a];
      for (let b = a + 1; b <= lattice.dimension; b++) {
        let edge = latest[from];
        while (edge >= 0 && links[2 * edge] !== elements[at + b]) edge = links[2 * edge + 1];
        if (edge >= 0) continue;
        links[2 * count] = elements[at + b];
        links[2 * count + 1] = latest[from];
        latest[from] = count++;
      }
    }
  }
  const [rowStart, columns] = [new Int32Array(size + 1), new Int32Array(count)];
  for (let row = 0, next = 0; row < size; rowStart[++row] = next)
    for (let edge = latest[row]; edge >= 0; edge = links[2 * edge + 1]) columns[next++] = links[2 * edge];
  return { size, rowStart, columns };
}

/** Each edge once, in the row of the vertex that comes first in its elements. Kuhn simplices all agree on that. */
export function edgesOf(mesh: Simplices): Pattern {
  const edges = known.get(mesh) ?? findEdges(mesh);
  known.set(mesh, edges);
  return edges;
}

/**
 * The symmetric matrix that has the given block on each edge and sends translations to zero. It stores no zeros.
 * @param places - Where each entry of a block, taken by rows, lies among its edge's values.
 */
export function fromEdges(edges: Pattern, values: Float64Array, places: readonly number[]): SparseMatrix {
  const { size, rowStart, columns } = edges;
  const width = Math.sqrt(places.length) | 0;
  const numbers = new Float64Array(columns.length);
  for (let edge = 0; edge < numbers.length; edge++) numbers[edge] = edge;
  const arriving = transpose({ ...edges, values: numbers });
  const builder = new RowBuilder(width * size);
  const couple = (vertex: number, i: number, other: number, edge: number, forward: boolean): void => {
    for (let k = 0; k < width; k++) {
      const entry = values[places.length * edge + places[width * i + k]];
      const mirrored = values[places.length * edge + places[width * k + i]];
      if ((forward ? entry : mirrored) !== 0) builder.add(width * other + k, forward ? entry : mirrored);
      if (entry + mirrored !== 0) builder.add(width * vertex + k, -(entry + mirrored) / 2);
    }
  };
  for (let vertex = 0; vertex < size; vertex++) {
    for (let i = 0; i < width; i++) {
      for (let k = rowStart[vertex]; k < rowStart[vertex + 1]; k++) couple(vertex, i, columns[k], k, true);
      for (let k = arriving.rowStart[vertex]; k < arriving.rowStart[vertex + 1]; k++)
        couple(vertex, i, arriving.columns[k], arriving.values[k] | 0, false);
      builder.endRow();
    }
  }
  return builder.build();
}
