import type { Factorization, LinearSolver, MatrixKind, SparseMatrix } from "@optatc/core";
import { checkMatrix, singular } from "../checks.js";
import { refined } from "../refinement.js";
import { equilibrate } from "../scaling.js";

async function factorize(original: SparseMatrix, kind: MatrixKind): Promise<Factorization> {
  checkMatrix(dense, original, kind);
  const matrix = equilibrate(original, kind);
  const { size, rowStart, columns, values } = matrix;
  if (size === 0) return refined(matrix, { solve: (rhs) => rhs });
  const { LuDecomposition, Matrix } = await import("ml-matrix");
  const full = new Matrix(size, size);
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) full.set(row, columns[k], values[k]);
  }
  const lu = new LuDecomposition(full);
  if (lu.isSingular()) throw singular();
  return refined(matrix, {
    solve: (rhs) => Float64Array.from(lu.solve(Matrix.columnVector(Array.from(rhs))).getColumn(0)),
  });
}

/** Dense LU with partial pivoting, from ml-matrix. */
export const dense: LinearSolver = {
  name: "dense",
  kinds: ["positive-definite", "symmetric-indefinite", "general"],
  maxSize: 4000,
  factorize,
};
