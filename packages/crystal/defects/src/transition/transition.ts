import type { AtomFields, IterationRecord, Matrix3, Solution, Vector3 } from "@optatc/core";
import type { Reference } from "../reference.js";

/** The rigid motion x → `rotation` x + `translation`. */
export interface Motion {
  readonly rotation: Matrix3;
  readonly translation: Vector3;
}

/** A motion that takes one state to another, and the energy that it adds. */
export interface Equivalence extends Motion {
  readonly energy: number;
}

/** Two states of the same atoms, compiled. Positions are those of the unrelaxed atoms in the deformed crystal. */
export interface Transition {
  /** The first state, with atoms around both. The whole path is a displacement from it. */
  readonly reference: Reference;
  /** The second state: its own reference, or the motion that makes it of the first. */
  readonly final: Reference | Equivalence;
  /** Whether the barrier may be lower than the error of a small size, so that a failure there calls for a larger one. */
  readonly isLow?: boolean;
  /** Where the atom at a position lies in the second state. */
  destination(position: Vector3): Vector3;
  /** The displacement of the first state's unrelaxed atoms, where `reference` lies between the two. Default: none. */
  offset?(position: Vector3): Vector3;
  /** Relaxed atoms of the first state, from which it starts. Default: none. */
  readonly start?: AtomFields;
  /**
   * For each end of the path, all the motions that make it of a solution. If `final` is a motion, both lists act on the
   * first state's. Their images differ where a state relaxes to less symmetry than it was given.
   */
  readonly forms?: readonly [first: readonly Motion[], last: readonly Motion[]];
  /** Whether atoms are where the first or the last state is, in whatever form. Default: only the states themselves are. */
  isAt?(end: "first" | "last", atoms: AtomFields): boolean;
  /**
   * The same transition built around where a solution of the first state has come to rest, if that is not where it was put.
   * @param relax - Solves a reference at the same size.
   */
  recentred?(
    solution: Solution,
    relax: (reference: Reference) => Promise<Solution>,
  ): Promise<Transition | undefined>;
  /** The same transition from another first state, such as a deeper minimum on its path, if any such state can be one. */
  from?(atoms: AtomFields): Transition;
  /** Throws if atoms that are being relaxed are no longer the first state. */
  confirm?(atoms: AtomFields, history: readonly IterationRecord[]): void;
}
