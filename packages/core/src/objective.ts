import type { Vector3 } from "./space.js";
import type { SparseMatrix } from "./sparse-matrix.js";

/** A simplex or a bond of the overlap, on which a field m has the gradient Σ m[`nodes[a]`] ⊗ `gradients[a]`. */
export interface OverlapElement {
  /** Its corners, as numbers of the overlap's nodes. */
  readonly nodes: readonly number[];
  /** The gradient of each corner's shape function. */
  readonly gradients: readonly Vector3[];
  /** Its weight in an integral of gradients. */
  readonly volume: number;
}

/** The sites that both models cover, on which an objective compares them. */
export interface Overlap {
  /** The number of nodes. */
  readonly size: number;
  /** The nearest-neighbour distance. */
  readonly spacing: number;
  /** R_core, where the overlap begins. */
  readonly coreRadius: number;
  /** R_a, where it ends. */
  readonly atomisticRadius: number;
  /** Each node's position in the perfect crystal: x, y, z. */
  readonly positions: Float64Array;
  /** Each node's distance from the nearest defect. The outermost nodes lie up to a cell beyond the two radii. */
  readonly radii: Float64Array;
  /** Each node's weight in an integral of values. */
  readonly volumes: Float64Array;
  /** The matrix of ∫ |∇m|², which is the paper's objective. */
  readonly laplacian: SparseMatrix;
  /** The elements that `laplacian` is summed over. */
  elements(): Iterable<OverlapElement>;
}

/** The norm in which the controls minimise the difference m = uᵃ − uᶜ on the overlap. */
export interface CouplingObjective {
  /** The name shown in results and messages. */
  readonly name: string;
  /**
   * The matrix M of the objective ½ mᵀ M m, with a row for each node. It acts on each component of m alike.
   * It must be symmetric, and positive for every m that is not constant.
   */
  matrix(overlap: Overlap): SparseMatrix;
}
