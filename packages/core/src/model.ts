import type { LinearMap } from "./solver.js";
import type { SparseMatrix } from "./sparse-matrix.js";

/** An energy of the displacements of some nodes. A field holds x, y, z for each node in every dimension. */
export interface EnergyModel {
  /** The number of nodes. */
  readonly nodeCount: number;
  /** Returns the energy and overwrites `gradient` with its derivative. */
  evaluate(displacement: Float64Array, gradient: Float64Array): number;
  /** The action of the Hessian. It is valid until the next call of `linearize` or `hessian`. */
  linearize(displacement: Float64Array): LinearMap;
  /** The assembled Hessian, with three rows for each node. */
  hessian(displacement: Float64Array): SparseMatrix;
  /** Frees the model's memory now rather than at garbage collection. */
  dispose(): void;
}
