import {
  ConvergenceError,
  MatrixError,
  type ApproximateInverse,
  type Inverse,
  type LinearSolver,
  type Preconditioner,
  type SparseMatrix,
} from "@optatc/core";
import { isShared, threaded } from "@optatc/kernels";
import { submatrix } from "@optatc/linalg";
import { multigrid, Multigrid } from "@optatc/multigrid";
import { indicesWhere, lazy } from "./fields.js";
import type { Scope } from "./scope.js";
import { kindFor } from "./subproblem.js";

/** Lifts the constants out of the kernel of a Laplacian that nothing holds. */
const FLOATING_SHIFT = 1e-6;

/** Which problem a preconditioner solves, and for which nodes. */
export interface LaplaceProblem {
  /** A scalar Laplacian on the mesh's vertices, or on those and the further sites. */
  readonly laplacian: () => SparseMatrix;
  /** Whether a row is an unknown of that Laplacian. */
  readonly solves: (row: number) => unknown;
  /** Whether that Laplacian may have no boundary condition. */
  readonly floating?: boolean;
  /** The number of nodes of the fields that are preconditioned. */
  readonly nodeCount: number;
  /** The row that a node moves with, or −1 to leave the node out. */
  readonly rowOf: (node: number) => number;
  /** Nodes that share a row with another, and so need a term of their own. */
  readonly extras?: Int32Array;
}

/** Picks what inverts a Laplacian with this many rows. */
export type PreconditionerChoice = (size: number) => Preconditioner;

/** An iterative solver that is this close is a fixed linear map, as far as a descent can tell. */
const NEARLY_EXACT = 1e-8;

/** A solver's factors as an exact preconditioner. Multigrid stands in if the solver finds a Laplacian too ill-conditioned. */
function factorising(solver: LinearSolver): Preconditioner {
  const prepare = async (matrix: SparseMatrix): Promise<ApproximateInverse> => {
    const factors = await solver.factorize(matrix, kindFor(solver, "positive-definite") ?? "general");
    const column = new Float64Array(matrix.size);
    factors.solve(column.fill(1), NEARLY_EXACT);
    return {
      apply(rhs, out) {
        for (let c = 0; c < 3; c++) {
          for (let row = 0; row < column.length; row++) column[row] = rhs[3 * row + c];
          const solution = column.some(Boolean) ? factors.solve(column, NEARLY_EXACT) : column;
          for (let row = 0; row < column.length; row++) out[3 * row + c] = solution[row];
        }
      },
      dispose: () => factors.dispose?.(),
    };
  };
  return {
    name: solver.name,
    prepare: (matrix) =>
      prepare(matrix).catch((error: unknown) => {
        if (error instanceof MatrixError || error instanceof ConvergenceError)
          return multigrid.prepare(matrix);
        throw error;
      }),
  };
}

/** The user's preconditioner; else the factors of a solver that cannot iterate, where it takes the size; else multigrid. */
export function choosePreconditioner(given?: Preconditioner, solver?: LinearSolver): PreconditionerChoice {
  return (size) => {
    if (size === 0) return multigrid;
    const direct = solver && !solver.iterate && size <= (solver.maxSize ?? Infinity);
    return given ?? (direct ? factorising(solver) : multigrid);
  };
}

/** The inverse of a Laplacian for each displacement component. It is set up at first use. */
export function laplacePreconditioner(
  problem: LaplaceProblem,
  choose: PreconditionerChoice,
  scope: Scope,
): Inverse {
  let cycle: ApproximateInverse | undefined;
  const setUp = lazy(() => {
    const full = problem.laplacian();
    const unknowns = indicesWhere(
      full.size,
      (row) => problem.solves(row) && full.rowStart[row + 1] > full.rowStart[row],
    );
    const matrix = submatrix(full, unknowns);
    let least = Infinity;
    for (let row = 0; row < matrix.size; row++) {
      const diagonal = matrix.columns.indexOf(row, matrix.rowStart[row]);
      if (problem.floating) matrix.values[diagonal] *= 1 + FLOATING_SHIFT;
      least = Math.min(least, matrix.values[diagonal]);
    }
    const unknownOf = new Int32Array(full.size).fill(-1);
    unknowns.forEach((row, unknown) => (unknownOf[row] = unknown));
    const rowOf = scope.integers(problem.nodeCount);
    const nodeOf = scope.integers(matrix.size).fill(-1);
    const sharing: number[] = [];
    for (let node = 0; node < rowOf.length; node++) {
      const row = (rowOf[node] = unknownOf[problem.rowOf(node)] ?? -1);
      if (row >= 0 && nodeOf[row] >= 0) sharing.push(node);
      else if (row >= 0) nodeOf[row] = node;
    }
    const chosen = choose(matrix.size);
    const prepared = chosen.prepare(matrix);
    const keep = (inverse: ApproximateInverse): string => {
      cycle = scope.own(inverse);
      return inverse instanceof Multigrid && chosen.name !== multigrid.name
        ? `${multigrid.name} for ${chosen.name}`
        : chosen.name;
    };
    return {
      ready: "apply" in prepared ? keep(prepared) : prepared.then(keep),
      rowOf,
      nodeOf,
      sharing,
      least,
      work: prepared instanceof Multigrid ? prepared.workspace : scope.doubles(3 * matrix.size),
      staging: lazy(() => scope.doubles(3 * rowOf.length)),
    };
  });
  const apply = (residual: Float64Array, out: Float64Array): void => {
    const { rowOf, nodeOf, sharing, least, work, staging } = setUp();
    if (!cycle) throw new Error("A preconditioner was used before its ready() had resolved.");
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
  return Object.assign(apply, { ready: async () => setUp().ready });
}
