import type { Factorization, LinearSolver, MatrixKind, SparseMatrix, SymmetricOperator } from "@optatc/core";
import { cg } from "../cg/index.js";
import { conjugateGradients } from "../cg/conjugate-gradients.js";
import { csparse } from "../csparse/index.js";
import { dense } from "../dense/index.js";
import { plan, supernodal } from "../supernodal/index.js";

/** Up to this many unknowns, assembling and factorising costs no more than iterating. */
const TINY = 200;
/** Up to this many unknowns, dense LU ends before the sparse library has loaded. */
const SMALL = 1000;
/** Past this many operations for each entry of the matrix, dozens of multigrid solves cost less than factorising. */
const COSTLY = 100_000;

function factorize(matrix: SparseMatrix, kind: MatrixKind): Factorization | Promise<Factorization> {
  if (kind === "general") return (matrix.size <= SMALL ? dense : csparse).factorize(matrix, kind);
  if (kind === "symmetric-indefinite") return supernodal.factorize(matrix, kind);
  if (matrix.size <= supernodal.maxSize!) {
    const direct = plan(matrix, kind);
    if (direct.fits && direct.operations <= COSTLY * matrix.rowStart[matrix.size]) return direct.factorize();
  }
  return cg.factorize(matrix, kind);
}

function iterate(operator: SymmetricOperator): Factorization | undefined {
  return operator.size > TINY ? conjugateGradients(operator) : undefined;
}

/** Picks the fastest built-in backend that fits each system. */
export const auto: LinearSolver = {
  name: "auto",
  kinds: ["positive-definite", "symmetric-indefinite", "general"],
  factorize,
  iterate,
};
