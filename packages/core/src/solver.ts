import type { SystemBlock } from "./newton-system.js";
import type { SparseMatrix } from "./sparse-matrix.js";

/** What is promised about a matrix. Both triangles are stored for every kind. */
export type MatrixKind = "positive-definite" | "symmetric-indefinite" | "general";

/** A linear map: overwrites `out` with the image of `vector`. */
export type LinearMap = (vector: Float64Array, out: Float64Array) => void;

/** A prepared system, good for any number of right-hand sides. */
export interface Factorization {
  /**
   * Returns the solution in a new array and leaves `rhs` alone.
   * An iterative solver may stop at the relative residual `tolerance`; without one it solves as well as it can.
   * Given `out`, it is free to fill and return that in place of a new array.
   */
  solve(rhs: Float64Array, tolerance?: number, out?: Float64Array): Float64Array;
  /** Frees what the garbage collector cannot. */
  dispose?(): void;
}

/** A symmetric system known only by its action. It may have a few negative eigenvalues. */
export interface SymmetricOperator {
  /** The number of unknowns. */
  readonly size: number;
  /** Multiplies by the matrix. */
  readonly apply: LinearMap;
  /** Applies a positive definite approximation of its inverse. */
  readonly precondition: LinearMap;
}

/** A linear solver backend. */
export interface LinearSolver {
  /** The name shown in results and messages. */
  readonly name: string;
  /** The kinds of matrix that it takes. A solver of a wider kind is also given the narrower ones, under the wider name. */
  readonly kinds: readonly MatrixKind[];
  /** The most unknowns that it takes. */
  readonly maxSize?: number;
  /**
   * Prepares to solve with `matrix`, which it must not change. It, or `solve`, throws if the matrix is singular.
   * @param blocks - Given with the paper's saddle-point system alone.
   */
  factorize(
    matrix: SparseMatrix,
    kind: MatrixKind,
    blocks?: readonly SystemBlock[],
  ): Factorization | Promise<Factorization>;
  /** Prepares to solve without an assembled matrix, or returns nothing to ask for `factorize` instead. */
  iterate?(operator: SymmetricOperator): Factorization | undefined;
}

/** A preconditioner that is set up for one matrix. */
export interface ApproximateInverse {
  /** Overwrites `out`, which may be `rhs` itself, with the approximate solutions of three interleaved right-hand sides: x, y, z for each row. */
  apply(rhs: Float64Array, out: Float64Array): void;
  /** Frees what the garbage collector cannot. */
  dispose?(): void;
}

/**
 * Approximates the inverse of the scalar Laplacians that precondition every descent and iterative solve.
 * The approximation must be a fixed linear map, symmetric and positive definite.
 */
export interface Preconditioner {
  /** The name shown in results and messages. */
  readonly name: string;
  /** Sets up for a symmetric positive definite `matrix`, which it must not change. */
  prepare(matrix: SparseMatrix): ApproximateInverse | Promise<ApproximateInverse>;
  /** Approximates the inverse of the paper's saddle-point system, by any map. With it, the one-shot strategy solves by GMRES. */
  prepareSystem?(
    matrix: SparseMatrix,
    blocks: readonly SystemBlock[],
  ): Factorization | Promise<Factorization>;
}
