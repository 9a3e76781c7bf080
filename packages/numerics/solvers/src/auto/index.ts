import {
  InputError,
  type Factorization,
  type LinearSolver,
  type MatrixKind,
  type SparseMatrix,
  type SymmetricOperator,
} from "@optatc/core";
import { cg } from "../cg/index.js";
import { conjugateGradients } from "../cg/conjugate-gradients.js";
import { csparse } from "../csparse/index.js";
import { dense } from "../dense/index.js";
import { supernodal } from "../supernodal/index.js";

/** Up to this many unknowns, assembling and factorising costs no more than iterating. */
const TINY = 200;
/** Up to this many unknowns, dense LU ends before the sparse library has loaded. */
const SMALL = 1000;

function factorize(matrix: SparseMatrix, kind: MatrixKind): Factorization | Promise<Factorization> {
  if (kind === "general") return (matrix.size <= SMALL ? dense : csparse).factorize(matrix, kind);
  try {
    return supernodal.factorize(matrix, kind);
  } catch (error) {
    // It refuses a factor that is beyond its limit, or for which too little of the shared memory is free.
    if (!(error instanceof InputError) || kind !== "positive-definite") throw error;
    return cg.factorize(matrix, kind);
  }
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
