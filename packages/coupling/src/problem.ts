import type { IterationRecord, LinearSolver, Vector3 } from "@optatc/core";
import type { Crystal, Dislocation } from "@optatc/lattice";
import type { PointDefect } from "@optatc/defects";

/** A vector as a function of a site's Cartesian position in the uniformly deformed perfect crystal. */
export type VectorField = (position: Vector3) => readonly number[];

/** A finite convex body. Atoms on its boundary and beyond are held at `displacement`. */
export interface Body {
  /** The body is where normal · x < offset for every face, in undeformed Cartesian coordinates. */
  readonly faces: readonly { readonly normal: readonly number[]; readonly offset: number }[];
  /** The prescribed displacement. Default: zero, or the manufactured solution. */
  readonly displacement?: VectorField;
}

/** External forces. Those given are added. */
export interface Load {
  /** The forces whose exact solution is u = amplitude · x · (1 + |x|²)^(−gamma / 2). */
  readonly manufactured?: { readonly amplitude: number; readonly gamma: number };
  /** The force on each atom. It must be smooth outside the atomistic region. */
  readonly force?: VectorField;
  /** Forces on single atoms, each of which gets an atomistic region. `at` is in the conventional cell's axes. */
  readonly points?: readonly { readonly at: readonly number[]; readonly force: readonly number[] }[];
}

/** What is to be computed. */
export interface Problem {
  /** The perfect crystal. */
  readonly crystal: Crystal;
  /** Point defects. Those far apart get atomistic regions of their own. */
  readonly defects?: readonly PointDefect[];
  /** A straight dislocation. Results are then in its frame, and per period of its line. */
  readonly dislocation?: Dislocation;
  /** External forces. */
  readonly load?: Load;
  /** Default: the infinite crystal. */
  readonly body?: Body;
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
  /** For a dislocation, couple the `corrector` u − u₀ (the default) or, as the paper does, the `total` displacement. */
  readonly form?: "corrector" | "total";
}

/** One step of a running solve. */
export interface Progress extends IterationRecord {
  /** The coupling method. */
  readonly method: string;
  /** R_core of the run. */
  readonly coreRadius: number;
  /** The number of the step within its stage, from 1. */
  readonly iteration: number;
}

/** How to solve. */
export interface SolverOptions {
  /** The linear solver. */
  readonly solver: LinearSolver;
  /** Default: `auto`, which is `one-shot` in one dimension if the solver can, and else `reduced`. */
  readonly strategy?: "auto" | "one-shot" | "reduced";
  /** The number of threads. Default: 1. */
  readonly threads?: number;
  /** The most Newton or Gauss–Newton steps. Default: 50. */
  readonly maxIterations?: number;
  /** At a saddle, follow the soft mode down to a minimum. Default: report the saddle. */
  readonly followSoftMode?: boolean;
  /** Called after each step. */
  readonly onProgress?: (progress: Progress) => void;
  /** Stops the solve, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}
