import type { AtomFields, Estimates, Run, Solution, Values, Vibrated } from "@optatc/core";
import type { Coupling } from "@optatc/coupling";
import type { Footprint, PointDefect } from "@optatc/defects";
import type { StudyOptions } from "../study.js";

/** Options of {@link barrier}. Give a `tolerance`, on the barrier's energy, or the sizes to run. */
export interface BarrierOptions extends Omit<
  StudyOptions,
  "methods" | "referenceCoreRadius" | "reference" | "adapt" | "maxDof" | "indicators" | "onRuns" | "search"
> {
  /** A name of {@link METHOD_NAMES}, or your own method. Default: as for a study. */
  readonly method?: string | Coupling;
  /** The point defects of the second state. A dislocation alone needs none, and goes to its next valley. */
  readonly final?: readonly PointDefect[];
  /** Sends that dislocation towards −x, against a positive stress. */
  readonly backward?: boolean;
  /** Called with the barrier of the finished sizes, before each further one starts. The search waits for it. */
  readonly onRuns?: (unfinished: Barrier) => void | Promise<void>;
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
export interface BarrierRun extends Values<"barrier">, Estimates<"barrier"> {
  /** The first state. */
  readonly initial: Run;
  /** The highest saddle. */
  readonly saddle: Run;
  /** The second state, unless a symmetry makes it of the first. */
  readonly final?: Run;
  /** The saddle's energy above the first state. */
  readonly energy: number;
  /** The saddle's energy above the second state. */
  readonly reverse: number;
}

/** One hump of a path, from a minimum to the next. */
export interface BarrierStep extends Values<"barrier">, Estimates<"barrier"> {
  /** Its saddle's energy above the minimum before it. */
  readonly energy: number;
  /** Its saddle's energy above the minimum after it. */
  readonly reverse: number;
  /** Where its first minimum, its saddle and its second minimum are among the points of the path, counted from 0. */
  readonly points: readonly [from: number, saddle: number, to: number];
  /** Present if a symmetry of the crystal makes its second minimum of the path's first state. */
  readonly endsIn?:
    "first state" | "first state moved" | "first state turned" | "first state moved and turned";
}

/** A minimum or a saddle of a path. */
export interface StationaryPoint {
  /** Where it is among the points of the path, counted from 0. */
  readonly point: number;
  /** How its atoms on the path differ from the perfect crystal. */
  readonly footprint: Footprint;
  /** Its last run, or that of a state that a symmetry makes it of. The dipole tensor is turned to suit the path. */
  readonly run: Run;
}

/** What a failed search for a barrier adds to its error, of whatever class, once some of its sizes were finished. */
export interface UnfinishedBarrier {
  /** The barrier at the last of those sizes. */
  readonly barrier?: Barrier;
}

/** The barrier between two states. For a dislocation, energies are per period of its line. */
export interface Barrier extends Omit<BarrierRun, "initial" | "saddle" | "final"> {
  /** The saddle at the last size. It has exactly one unstable direction, unless `warnings` says that this is not known. */
  readonly saddle: Solution;
  /** The path at the first size, with its energies scaled to those of the last. */
  readonly path: readonly PathPoint[];
  /** The humps of the path, in order, at the last size. */
  readonly steps: readonly BarrierStep[];
  /** With `harmonic`: the path's minima and saddles in order, each with its vibrations. */
  readonly stationaryPoints?: readonly StationaryPoint[];
  /** With `harmonic`: how the vibrations were computed. */
  readonly harmonic?: Vibrated;
  /** Every size, in order. */
  readonly runs: readonly BarrierRun[];
  /** With a tolerance: whether both estimates met it within the size limit. */
  readonly toleranceMet?: boolean;
  /** Where an estimate exceeds the tolerance: the name of the error term that is most to blame. */
  readonly limitedBy?: string;
  /** What the user should know before trusting the numbers. */
  readonly warnings: readonly string[];
}
