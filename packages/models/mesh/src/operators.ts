import type { SparseMatrix } from "@optatc/core";
import { product, RowBuilder, transpose } from "@optatc/linalg";
import { edgesOf, fromEdges } from "./edges.js";
import type { Mesh } from "./mesh.js";

/** Pᵀ A P, where P fills in the hanging vertices of a field with `width` values a vertex. Their rows come out empty. */
export function condenseMatrix(mesh: Mesh, matrix: SparseMatrix, width: number): SparseMatrix {
  const { hanging } = mesh;
  if (hanging.length === 0) return matrix;
  const entryOf = new Int32Array(mesh.vertices.count).fill(-1);
  for (let k = 0; k < hanging.length; k += 3) entryOf[hanging[k]] = k;
  const builder = new RowBuilder(matrix.size);
  const spread = (vertex: number, component: number, weight: number): void => {
    const entry = entryOf[vertex];
    if (entry < 0) return builder.add(width * vertex + component, weight);
    spread(hanging[entry + 1], component, weight / 2);
    spread(hanging[entry + 2], component, weight / 2);
  };
  for (let row = 0; row < matrix.size; row++) {
    spread(Math.floor(row / width), row % width, 1);
    builder.endRow();
  }
  const interpolation = builder.build();
  return product(transpose(interpolation), product(matrix, interpolation));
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
