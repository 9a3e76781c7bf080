import {
  ConvergenceError,
  MatrixError,
  type Factorization,
  type LinearSolver,
  type MatrixKind,
  type SparseMatrix,
} from "@optatc/core";
import { Multigrid, SparseOperator } from "@optatc/multigrid";
import { checkMatrix, notPositive, positiveDiagonal, probe } from "../checks.js";
import { separateComponents } from "./components.js";
import { conjugateGradients } from "./conjugate-gradients.js";

/** Curvature below this fraction of what the diagonal alone gives is rounding error. */
const NEGLIGIBLE = 2 * Number.EPSILON;
/** A singular matrix cannot reduce the residual of a generic right-hand side this far. */
const PROBE_TOLERANCE = 1e-6;
/** Where multigrid does not help, the residual can stay level for many times the size of the matrix. */
const MOST_PATIENCE = 50_000;

function factorize(matrix: SparseMatrix, kind: MatrixKind): Factorization {
  checkMatrix(cg, matrix, kind);
  const { size } = matrix;
  const diagonal = positiveDiagonal(matrix);
  const product = new SparseOperator(matrix, 1);
  const cycle = new Multigrid(separateComponents(matrix), 1);
  const iteration = conjugateGradients(
    {
      size,
      apply: (vector, out) => product.apply(vector, out),
      precondition: (vector, out) => cycle.apply(vector, out),
    },
    {
      patience: Math.min(1000 + 50 * size, MOST_PATIENCE),
      checkCurvature(curvature, direction) {
        let scale = 0;
        for (let k = 0; k < size; k++) scale += diagonal[k] * direction[k] * direction[k];
        if (curvature <= NEGLIGIBLE * scale) throw notPositive();
      },
    },
  );
  const { solve } = iteration;
  const dispose = (): void => {
    iteration.dispose?.();
    product.dispose();
    cycle.dispose();
  };
  try {
    solve(
      probe(size).map((value, k) => value * Math.sqrt(diagonal[k])),
      PROBE_TOLERANCE,
    );
  } catch (error) {
    dispose();
    if (!(error instanceof ConvergenceError)) throw error;
    throw new MatrixError(
      "Conjugate gradients do not converge on the matrix: it is not positive definite, or is too ill-conditioned for them. The supernodal backend can tell which.",
      { cause: error },
    );
  }
  return { solve, dispose };
}

/** Preconditioned conjugate gradients: on an operator with its own preconditioner, or on a matrix with multigrid. */
export const cg: LinearSolver = {
  name: "cg",
  kinds: ["positive-definite"],
  factorize,
  iterate: (operator) => conjugateGradients(operator),
};
