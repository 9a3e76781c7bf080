import type { SparseMatrix } from "@optatc/core";
import { edgesOf, fromEdges } from "./edges.js";
import type { Mesh } from "./mesh.js";

/** Pᵀ A P, where P fills in the hanging vertices of a field with `width` values a vertex. Their rows come out empty. */
export function condenseMatrix(mesh: Mesh, matrix: SparseMatrix, width: number): SparseMatrix {
  return mesh.midpoints.condenseMatrix(matrix, width);
}

/** The matrix of ∫ ∇u · ∇v over the chosen elements, for a scalar field. Hanging vertices count as free. */
export function laplacian(mesh: Mesh, include: (element: number) => boolean = () => true): SparseMatrix {
  const { elements, shapes, shapeOf } = mesh;
  const corners = mesh.lattice.dimension + 1;
  const local = new Float64Array((16 * shapes.length) / 10).map((_, k) => {
    const shape = 10 * (k >> 4);
    const slope = (a: number, c: number): number =>
      a
        ? shapes[shape + 3 * (a - 1) + c]
        : -(shapes[shape + c] + shapes[shape + 3 + c] + shapes[shape + 6 + c]);
    return (
      shapes[shape + 9] * [0, 1, 2].reduce((sum, c) => sum + slope((k >> 2) & 3, c) * slope(k & 3, c), 0)
    );
  });
  const edges = edgesOf(mesh);
  const { rowStart, columns } = edges;
  const [values, scales] = [new Float64Array(columns.length), new Float64Array(columns.length)];
  for (let element = 0; element < mesh.elementCount; element++) {
    if (!include(element)) continue;
    for (let a = 0; a < corners - 1; a++) {
      const row = 16 * shapeOf[element] + 4 * a;
      for (let b = a + 1; b < corners; b++) {
        let edge = rowStart[elements[4 * element + a]];
        while (columns[edge] !== elements[4 * element + b]) edge++;
        values[edge] += local[row + b];
        scales[edge] += local[row + a];
      }
    }
  }
  // Right dihedral angles give couplings that are zero but for rounding.
  for (let edge = 0; edge < values.length; edge++)
    if (Math.abs(values[edge]) <= 1e-12 * scales[edge]) values[edge] = 0;
  return fromEdges(edges, values, [0]);
}
