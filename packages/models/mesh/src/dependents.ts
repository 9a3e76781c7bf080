import type { SparseMatrix } from "@optatc/core";
import { product, RowBuilder, transpose } from "@optatc/linalg";

/** Nodes whose values are weighted sums of those of other nodes. A node comes after any parent that is listed too. */
export class Dependents {
  /** The dependent nodes. */
  readonly nodes: number[] = [];
  /** Where each node's parents begin, and where the last one's end. */
  readonly start: number[] = [0];
  /** The parents of all nodes. */
  readonly parents: number[] = [];
  /** The weight of each parent. */
  readonly weights: number[] = [];

  /** Lists a node. Parents without weight are left out. */
  add(node: number, parents: ArrayLike<number>, weights: ArrayLike<number>): void {
    for (let k = 0; k < parents.length; k++) {
      if (weights[k] === 0) continue;
      this.parents.push(parents[k]);
      this.weights.push(weights[k]);
    }
    this.nodes.push(node);
    this.start.push(this.parents.length);
  }

  /** Fills in a field's values at the dependent nodes, and returns it. */
  fill(field: Float64Array): Float64Array {
    const { nodes, start, parents, weights } = this;
    for (let n = 0; n < nodes.length; n++) {
      for (let c = 0; c < 3; c++) {
        let sum = 0;
        for (let k = start[n]; k < start[n + 1]; k++) sum += weights[k] * field[3 * parents[k] + c];
        field[3 * nodes[n] + c] = sum;
      }
    }
    return field;
  }

  /** Moves the forces on the dependent nodes to their parents, and returns them. */
  condense(forces: Float64Array): Float64Array {
    const { nodes, start, parents, weights } = this;
    for (let n = nodes.length - 1; n >= 0; n--) {
      for (let c = 0; c < 3; c++) {
        const force = forces[3 * nodes[n] + c];
        for (let k = start[n]; k < start[n + 1]; k++) forces[3 * parents[k] + c] += weights[k] * force;
        forces[3 * nodes[n] + c] = 0;
      }
    }
    return forces;
  }

  /** Pᵀ A P, where P is {@link fill} and A has `width` rows a node. The dependent nodes' rows come out empty. */
  condenseMatrix(matrix: SparseMatrix, width = 3): SparseMatrix {
    const { nodes, start, parents, weights } = this;
    if (nodes.length === 0) return matrix;
    const placeOf = new Int32Array(matrix.size / width).fill(-1);
    nodes.forEach((node, n) => (placeOf[node] = n));
    const builder = new RowBuilder(matrix.size);
    const spread = (node: number, component: number, weight: number): void => {
      const n = placeOf[node];
      if (n < 0) return builder.add(width * node + component, weight);
      for (let k = start[n]; k < start[n + 1]; k++) spread(parents[k], component, weight * weights[k]);
    };
    for (let row = 0; row < matrix.size; row++) {
      spread(Math.floor(row / width), row % width, 1);
      builder.endRow();
    }
    const filling = builder.build();
    return product(transpose(filling), product(matrix, filling));
  }
}
