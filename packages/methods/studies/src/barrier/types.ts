import type { AtomFields, Matrix3, Run, Solution } from "@optatc/core";
import type { Coupling } from "@optatc/coupling";
import type { PointDefect } from "@optatc/defects";
import type { StudyOptions } from "../study.js";

/** Options of {@link barrier}. Give a `tolerance`, on the barrier's energy, or the sizes to run. */
export interface BarrierOptions extends Omit<StudyOptions, "methods" | "referenceCoreRadius" | "onRuns"> {
  /** A name of {@link METHOD_NAMES}, or your own method. Default: as for a study. */
  readonly method?: string | Coupling;
  /** The point defects of the second state. A dislocation alone needs none, and goes to its next valley. */
  readonly final?: readonly PointDefect[];
  /** Sends that dislocation towards −x, against a positive stress. */
  readonly backward?: boolean;
}

/** One state on a minimum-energy path. */
export interface PathPoint {
  /** The share of the path's length that lies before it, measured in changes of bonds. */
  readonly coordinate: number;
  /** Its energy above the first state. */
  readonly energy: number;
  /** The energy's derivative by the coordinate. */
  readonly slope: number;
  /** What it is, if it is a stationary point. */
  readonly kind?: "minimum" | "saddle";
  /** Its atoms at the first size, built on demand. They have the same order all along the path. */
  atoms(): AtomFields;
}

/** The barrier at one size. */
export interface BarrierRun {
  /** The first state. */
  readonly initial: Run;
  /** The highest saddle. */
  readonly saddle: Run;
  /** The second state, unless a symmetry makes it of the first. */
  readonly final?: Run;
  /** The saddle's energy above the first state. */
  readonly energy: number;
  /** A bound on the error of `energy`. */
  readonly errorEstimate?: number;
  /** The saddle's energy above the second state. */
  readonly reverse: number;
  /** A bound on the error of `reverse`. */
  readonly reverseErrorEstimate?: number;
  /** The terms of each estimate, under `energy`, `reverse` and, in the answer, `dipoleTensor`. */
  readonly errorBudget?: Run["errorBudget"];
}

/** The barrier between two states. For a dislocation, energies are per period of its line. */
export interface Barrier extends Omit<BarrierRun, "initial" | "saddle" | "final"> {
  /** The saddle at the last size. It has exactly one unstable direction, unless `warnings` says that this is not known. */
  readonly saddle: Solution;
  /** The saddle's elastic dipole tensor. */
  readonly dipoleTensor?: Matrix3;
  /** A bound on the error of its entries. */
  readonly dipoleTensorErrorEstimate?: number;
  /** The path at the first size, with its energies scaled to those of the last. */
  readonly path: readonly PathPoint[];
  /** A bound on the error of those energies. */
  readonly pathErrorEstimate?: number;
  /** Every size, in order. */
  readonly runs: readonly BarrierRun[];
  /** With a tolerance: whether both estimates met it within the size limit. */
  readonly toleranceMet?: boolean;
  /** Where an estimate exceeds the tolerance: the name of the error term that is most to blame. */
  readonly limitedBy?: string;
  /** What the user should know before trusting the numbers. */
  readonly warnings: readonly string[];
}
