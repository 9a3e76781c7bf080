import type { AtomFields, Estimates, Matrix3, Run, Values, Vector3 } from "@optatc/core";
import type { SolverOptions } from "@optatc/coupling";
import type { CrackGeometry, Mechanism, PointDefect } from "@optatc/defects";

/** Which crack to compute. */
export interface CrackRequest extends CrackGeometry {
  /** Relaxes the tip under this stress intensity, in MPa√m or in a potential's reduced units. Default: the critical loads are found. */
  readonly k?: number;
  /** Point defects near the tip. */
  readonly defects?: readonly PointDefect[];
}

/** How a crack is computed. Give `tolerance` or `coreRadius`. */
export interface CrackOptions extends Pick<
  SolverOptions,
  "solver" | "preconditioner" | "threads" | "maxIterations" | "onProgress" | "signal"
> {
  /** The error allowed, as a share of K+ and of K−, or of the opening under a given K. */
  readonly tolerance?: number;
  /** The radius that only atoms cover, or several in rising order. For `clamped` it is that of the free atoms. */
  readonly coreRadius?: number | readonly number[];
  /** `optimization`, `clamped`, or both. With both, the answer is that of `optimization`. Default: `optimization`. */
  readonly methods?: readonly string[];
  /** Is told of what is finished: after each size, and every few seconds within one. The search waits for it. */
  readonly onRuns?: (unfinished: Crack) => void | Promise<void>;
}

/** One state of a crack's tip. */
export interface CrackStep {
  /** The stress intensity. */
  readonly k: number;
  /** How far the faces have moved apart at the tip. */
  readonly opening: number;
  /** How far the tip has moved ahead since the first step, by the count of broken bonds. */
  readonly advance: number;
  /** The size at which it was computed. */
  readonly coreRadius: number;
  /** A state at `rest`, one at rest that the tip `rearranged` to reach, or the `event` or `healing` in its course, which is not at rest. */
  readonly kind: "rest" | "rearranged" | "event" | "healing";
  /** The atoms, built on demand. */
  atoms(): AtomFields;
}

/** A small jump of a tip, after which it held. */
export interface Rearrangement {
  /** The loads between which it took place. */
  readonly between: readonly [number, number];
  /** The largest change of a bond. */
  readonly size: number;
}

/** A slip system in the conventional cell's indices. The side that `plane` points to moves by `burgers`. */
export interface SlipSystem {
  /** The slip plane. */
  readonly plane: readonly number[];
  /** The Burgers vector. */
  readonly burgers: readonly number[];
}

/** A crack at one size. */
export interface CrackRun extends Values<"crack">, Estimates<"crack"> {
  /** The last state at rest. */
  readonly tip: Run;
}

/** A crack's critical loads, or its tip under one load. Stress intensities are in MPa√m, or in a potential's reduced units. */
export interface Crack extends Values<"crack">, Estimates<"crack">, Partial<Mechanism> {
  /** The rows are the crack's axes in the crystal's: x points ahead of the tip, y is normal to the plane, and z runs along the front. */
  readonly frame: Matrix3;
  /** The centre of the elastic field, in that frame. */
  readonly tip: Vector3;
  /** The same point in the cell's axes, as a point defect's `at` would name it. */
  readonly at: readonly number[];
  /** How many periods of the front the atoms span. */
  readonly periods: number;
  /** The load, if it was given. */
  readonly k?: number;
  /** The slip system of Rice's K. */
  readonly riceSystem?: SlipSystem;
  /** The states in the order of rising K: from the healing, if there is one, to the event. */
  readonly steps: readonly CrackStep[];
  /** The small jumps that the tip made on its way to the event. */
  readonly rearrangements: readonly Rearrangement[];
  /** Every size. The last is the answer. */
  readonly runs: readonly CrackRun[];
  /** With a tolerance: whether the estimates met it within the size limit. */
  readonly toleranceMet?: boolean;
  /** Where an estimate exceeds the tolerance: the name of the error term that is most to blame. */
  readonly limitedBy?: string;
  /** What the user should know before trusting the numbers. */
  readonly warnings: readonly string[];
}

/** What a failed crack adds to its error, of whatever class, once some of its steps were finished. */
export interface UnfinishedCrack {
  /** The finished steps and sizes. */
  readonly crack?: Crack;
}
