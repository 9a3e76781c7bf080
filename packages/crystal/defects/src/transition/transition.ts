import type { AtomFields, Matrix3, Solution, Vector3 } from "@optatc/core";
import type { Reference } from "../reference.js";

/** A rigid motion x → `rotation` x + `translation` that takes one state to another, and the energy that it adds. */
export interface Equivalence {
  readonly rotation: Matrix3;
  readonly translation: Vector3;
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
  /** Whether atoms are where the second state is, in whatever form. Default: only that state itself is. */
  arrived?(atoms: AtomFields): boolean;
  /**
   * The same transition built around where a solution of the first state has come to rest, if that is not where it was put.
   * @param relax - Solves a reference at the same size.
   */
  recentred?(
    solution: Solution,
    relax: (reference: Reference) => Promise<Solution>,
  ): Promise<Transition | undefined>;
  /** Throws if a solution is no longer the first state. */
  confirm?(solution: Solution): void;
}
