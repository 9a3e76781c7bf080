import type { LinearMap, SparseMatrix } from "@optatc/core";
import { submatrix } from "@optatc/linalg";
import { Arena, isShared, threaded } from "@optatc/kernels";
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
    const arena = resources.own(new Arena());
    const rowOf = arena.integers(problem.nodeCount);
    const nodeOf = arena.integers(matrix.size).fill(-1);
    const sharing: number[] = [];
    for (let node = 0; node < rowOf.length; node++) {
      const row = (rowOf[node] = rowOfVertex[problem.vertexOf(node)] ?? -1);
      if (row >= 0 && nodeOf[row] >= 0) sharing.push(node);
      else if (row >= 0) nodeOf[row] = node;
    }
    const cycle = resources.own(new Multigrid(matrix, 3));
    return {
      cycle,
      rowOf,
      nodeOf,
      sharing,
      least,
      work: cycle.workspace,
      staging: lazy(() => arena.doubles(3 * rowOf.length)),
    };
  });
  return (residual, out) => {
    const { cycle, rowOf, nodeOf, sharing, least, work, staging } = setUp();
    if (!isShared(residual)) staging().set(residual);
    threaded.pick(isShared(residual) ? residual : staging(), nodeOf, work);
    for (const node of sharing)
      for (let c = 0; c < 3; c++) work[3 * rowOf[node] + c] += residual[3 * node + c];
    cycle.apply(work, work);
    threaded.pick(work, rowOf, isShared(out) ? out : staging());
    if (!isShared(out)) out.set(staging());
    for (const node of problem.extras ?? [])
      for (let k = 3 * node; k < 3 * node + 3; k++) out[k] += residual[k] / least;
  };
}
