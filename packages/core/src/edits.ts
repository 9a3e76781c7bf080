import type { Vector3 } from "./space.js";

/** An atom that the point defects remove or add. */
export interface EditedAtom {
  /** Its element. */
  readonly element: string;
  /** Its position in the cell's axes, as a defect's `at` would name it. */
  readonly at: readonly number[];
  /** Its Cartesian position before anything relaxes, from the crystal's origin. */
  readonly position: Vector3;
}

/** How the point defects change the crystal's atoms. An atom that only starts off its site is in neither list. */
export interface Edits {
  /** The atoms that are taken out. */
  readonly removed: readonly EditedAtom[];
  /** The atoms that are put in. */
  readonly added: readonly EditedAtom[];
}
