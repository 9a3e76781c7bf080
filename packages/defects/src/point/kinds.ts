import { crowdion } from "./crowdion.js";
import { dumbbell } from "./dumbbell.js";
import type { DefectKeys } from "./edit.js";
import { interstitial } from "./interstitial.js";
import { loop } from "./loop.js";
import { structure } from "./structure.js";
import { substitution } from "./substitution.js";
import { vacancy } from "./vacancy.js";
import { sphericalVoid } from "./void.js";

/** The kinds of point defect. Each turns its keys into removed and added atoms; nothing else knows one from another. */
export const DEFECT_KINDS = {
  vacancy,
  substitution,
  interstitial,
  dumbbell,
  crowdion,
  void: sphericalVoid,
  loop,
  structure,
};

/** A point defect. */
export interface PointDefect extends DefectKeys {
  /** What is done to the crystal. A dumbbell is two atoms that share one site, and a crowdion one atom too many in a row. */
  readonly kind: keyof typeof DEFECT_KINDS;
}
