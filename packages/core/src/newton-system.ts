import type { SparseMatrix } from "./sparse-matrix.js";

/** The rows of one kind of unknown in the paper's saddle-point system. Within it, a node's components are consecutive. */
export interface SystemBlock {
  /**
   * `atoms` and `continuum` are the displacements that equilibrium determines, and the multipliers of either have their
   * order. The mean constraints have a multiplier for each component and connected overlap.
   */
  readonly name:
    | "atoms"
    | "atom controls"
    | "continuum"
    | "continuum controls"
    | "atom multipliers"
    | "continuum multipliers"
    | "mean multipliers";
  /** Its first row, counted from 0. */
  readonly start: number;
  /** The row after its last. */
  readonly end: number;
}

/** One Newton system of the paper's Lagrangian: `matrix` times the step is `rhs`. */
export interface NewtonSystem {
  /** The Hessian of the Lagrangian, which is symmetric and indefinite. */
  readonly matrix: SparseMatrix;
  /** Minus its gradient. */
  readonly rhs: Float64Array;
  /** The kinds of unknown, in the order of the rows. */
  readonly blocks: readonly SystemBlock[];
  /** The step that was taken, if the system comes from a solve. */
  readonly step?: Float64Array;
}
