import { submatrix, type LinearMap, type SparseMatrix } from "@optatc/core";
import { Multigrid } from "@optatc/multigrid";
import { indicesWhere, lazy, type Resources } from "./resources.js";

/** Lifts the constants out of the kernel of a Laplacian that nothing holds. */
const FLOATING_SHIFT = 1e-6;

/** Which problem a preconditioner solves, and for which nodes. */
export interface LaplaceProblem {
  /** A scalar Laplacian on the mesh's vertices. */
  readonly laplacian: () => SparseMatrix;
  /** Whether a vertex is an unknown of that Laplacian. */
  readonly solves: (vertex: number) => unknown;
  /** Whether that Laplacian may have no boundary condition. */
  readonly floating?: boolean;
  /** The number of nodes of the fields that are preconditioned. */
  readonly nodeCount: number;
  /** The vertex that a node moves with, or −1 to leave the node out. */
  readonly vertexOf: (node: number) => number;
  /** Nodes that share a vertex with another, and so need a term of their own. */
  readonly extras?: Int32Array;
}

/** Overwrites `target` with the vectors at places `from` of `source`, each added at the matching place of `to`. */
function transfer(
  source: Float64Array,
  from: Int32Array,
  target: Float64Array,
  to: Int32Array,
): Float64Array {
  target.fill(0);
  for (let k = 0; k < from.length; k++) {
    const here = 3 * from[k];
    const there = 3 * to[k];
    target[there] += source[here];
    target[there + 1] += source[here + 1];
    target[there + 2] += source[here + 2];
  }
  return target;
}

/** One multigrid cycle for each displacement component. It is set up at first use. */
export function laplacePreconditioner(problem: LaplaceProblem, resources: Resources): LinearMap {
  const setUp = lazy(() => {
    const full = problem.laplacian();
    const unknowns = indicesWhere(
      full.size,
      (vertex) => problem.solves(vertex) && full.rowStart[vertex + 1] > full.rowStart[vertex],
    );
    const matrix = submatrix(full, unknowns);
    let least = Infinity;
    for (let row = 0; row < matrix.size; row++) {
      const diagonal = matrix.columns.indexOf(row, matrix.rowStart[row]);
      if (problem.floating) matrix.values[diagonal] *= 1 + FLOATING_SHIFT;
      least = Math.min(least, matrix.values[diagonal]);
    }
    const rowOfVertex = new Int32Array(full.size).fill(-1);
    unknowns.forEach((vertex, row) => (rowOfVertex[vertex] = row));
    const rowOf = (node: number): number => rowOfVertex[problem.vertexOf(node)] ?? -1;
    const nodes = indicesWhere(problem.nodeCount, (node) => rowOf(node) >= 0);
    const [rhs, solution] = [0, 1].map(() => new Float64Array(3 * matrix.size));
    return {
      cycle: resources.own(new Multigrid(matrix, 3)),
      nodes,
      rows: nodes.map(rowOf),
      rhs,
      solution,
      least,
    };
  });
  return (residual, out) => {
    const { cycle, nodes, rows, rhs, solution, least } = setUp();
    cycle.apply(transfer(residual, nodes, rhs, rows), solution);
    transfer(solution, rows, out, nodes);
    for (const node of problem.extras ?? [])
      for (let k = 3 * node; k < 3 * node + 3; k++) out[k] += residual[k] / least;
  };
}
