import type { CouplingObjective, LinearSolver, Preconditioner, Vector3 } from "@optatc/core";
import type { Watchers } from "@optatc/search";

/** A ball that only atoms cover. */
export interface Ball {
  /** Its centre in the uniformly deformed perfect crystal. */
  readonly centre: readonly number[];
  /** Its radius before that deformation. */
  readonly radius: number;
}

/** The sizes of the regions and the grading of the mesh. Lengths are in the crystal's unit. */
export interface Resolution {
  /** The radius that only atoms cover (R_core). */
  readonly coreRadius: number;
  /** The radius of the atomistic region (R_a). Default: `overlapRatio` · R_core, or else the least that fits. */
  readonly atomisticRadius?: number;
  /** R_a / R_core. */
  readonly overlapRatio?: number;
  /** The outer radius (R_c). Default: the paper's optimum. */
  readonly continuumRadius?: number;
  /** The decay rate |∇u| ∼ r^(−γ) that the mesh is graded for. Default: that of the problem. */
  readonly gamma?: number;
  /** The norm that the mesh is optimal for. Default: `energy`. */
  readonly norm?: "energy" | "max";
  /** Multiplies the size of the graded elements in two and three dimensions. Default: the method's best. */
  readonly meshFactor?: number;
  /** In place of the graded mesh: the longest edge that a cube of elements may have around a position in the uniformly deformed perfect crystal. */
  readonly meshSize?: (position: Vector3) => number;
  /** Further balls that only atoms cover. Each gets an overlap as wide as that of the defects. */
  readonly atomisticRegion?: readonly Ball[];
  /** The elements around a dislocation. Default: `polar` with a tolerance, unless a rival method or an option of the `lattice` mesh is given. */
  readonly mesh?: "polar" | "lattice";
  /** The degree of the elements: 2 is for `optimization` in an infinite crystal of two or three dimensions. Default: 1, or 2 in a study of a lone dislocation to a tolerance. */
  readonly order?: 1 | 2;
  /** For a dislocation, couple the `corrector` u − u₀ (the default) or, as the paper does, the `total` displacement. */
  readonly form?: "corrector" | "total";
}

/** How to solve. */
export interface SolverOptions extends Watchers {
  /** The linear solver. */
  readonly solver: LinearSolver;
  /** Inverts the Laplacians that precondition each stage. Default: multigrid, or the factors of a solver that cannot iterate. */
  readonly preconditioner?: Preconditioner;
  /** Default: `auto`, which is `one-shot` in one dimension if the solver can, and else `reduced`. */
  readonly strategy?: "auto" | "one-shot" | "reduced";
  /** The norm in which `optimization` compares its two models: one of `objectives`, or your own. Default: the paper's `h1`. */
  readonly objective?: CouplingObjective;
  /** Gives each solution of `optimization` its `stabilityConstant`. Default: no. */
  readonly stabilityConstant?: boolean;
  /** Ends each solve of `optimization` with the paper's Newton steps, and keeps the last as its `newtonSystem`. Default: no. */
  readonly keepSystem?: boolean;
  /** The number of threads. Default: 1. */
  readonly threads?: number;
  /** The most Newton or Gauss–Newton steps. Default: 50. */
  readonly maxIterations?: number;
  /** With point defects on a dislocation: holds the line where it rests without them. It needs polar elements. Default: no. */
  readonly holdCore?: boolean;
  /** At a saddle, follow the soft mode down to a minimum. Default: report the saddle. */
  readonly followSoftMode?: boolean;
}
