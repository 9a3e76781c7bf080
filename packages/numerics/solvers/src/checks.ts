import { InputError, MatrixError, type LinearSolver, type MatrixKind, type SparseMatrix } from "@optatc/core";
import { maxAbs } from "@optatc/linalg";

/** Refuses a matrix that is too large for the solver, of a kind that it does not take, or not finite. */
export function checkMatrix(solver: LinearSolver, matrix: SparseMatrix, kind: MatrixKind): void {
  if (matrix.size > (solver.maxSize ?? Infinity)) {
    throw new InputError(
      `The ${solver.name} backend takes at most ${solver.maxSize} unknowns, and this system has ${matrix.size}. Use the auto backend with the reduced strategy, or a smaller r_core.`,
    );
  }
  if (!solver.kinds.includes(kind)) {
    throw new InputError(
      `The ${solver.name} backend does not factorise ${kind} matrices. Use the auto backend.`,
    );
  }
  if (!Number.isFinite(maxAbs(matrix.values.subarray(0, matrix.rowStart[matrix.size])))) {
    throw new MatrixError("The matrix has an entry that is not a finite number.");
  }
}

/** Refuses a right-hand side of the wrong length. */
export function checkLength(rhs: Float64Array, size: number): void {
  if (rhs.length !== size) {
    throw new InputError(
      `The right-hand side has ${rhs.length} entries, but the system has ${size} unknowns.`,
    );
  }
}

/** The error for a singular matrix. */
export function singular(): MatrixError {
  return new MatrixError("The matrix is singular to working precision.");
}

/** The error for a matrix that is not positive definite as promised. */
export function notPositive(): MatrixError {
  return new MatrixError("The matrix is not positive definite: it is singular or has a negative eigenvalue.");
}

/** A fixed vector with no structure, so with a part along every eigenvector of any matrix met in practice. */
export function probe(size: number): Float64Array {
  const vector = new Float64Array(size);
  for (let k = 0, state = 20_240_229; k < size; k++) {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) | 0;
    vector[k] = state / 2 ** 31;
  }
  return vector;
}

/** The diagonal of a matrix that should be positive definite. Throws if an entry shows that it is not. */
export function positiveDiagonal({ size, rowStart, columns, values }: SparseMatrix): Float64Array {
  const diagonal = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) if (columns[k] === row) diagonal[row] = values[k];
    if (!(diagonal[row] > 0)) throw notPositive();
  }
  return diagonal;
}
