import { adatom } from "./adatom.js";
import { crowdion } from "./crowdion.js";
import { dumbbell } from "./dumbbell.js";
import type { Crystal } from "@optatc/lattice";
import type { DefectKeys, PlacedDefect } from "./edit.js";
import { interstitial } from "./interstitial.js";
import { loop } from "./loop.js";
import { structure } from "./structure.js";
import { substitution } from "./substitution.js";
import { vacancy } from "./vacancy.js";
import { sphericalVoid } from "./void.js";

/** A key of a defect in an experiment file, beside `at`. A `file` with its `elements` is read into `atoms`. */
export type DefectKey = Exclude<keyof DefectKeys, "at" | "atoms" | "onFound"> | "file" | "elements";

/** A kind of point defect. */
export interface DefectKind {
  /** Turns its keys into removed and added atoms. `label` names the defect in errors. */
  place(crystal: Crystal, keys: DefectKeys, label: string): PlacedDefect;
  /** What its `at` names: a `site`, or any point, which by default is the `origin` or a `hole`. */
  readonly centre: "site" | "origin" | "hole";
  /** Whether it takes one site or hole of the crystal, so that a binding map can try it in each. */
  readonly isMapped?: true;
  /** The keys that it must be given. */
  readonly needs?: readonly DefectKey[];
  /** The keys that it may be given, beside `at`. */
  readonly takes?: readonly DefectKey[];
}

/** The kinds of point defect. The library, the experiment file and the command all follow this table, and nothing else tells one kind from another. */
export const DEFECT_KINDS = {
  vacancy: { place: vacancy, isMapped: true, centre: "site", takes: ["inward"] },
  substitution: { place: substitution, isMapped: true, centre: "site", needs: ["element"] },
  interstitial: { place: interstitial, isMapped: true, centre: "hole", takes: ["element", "site"] },
  adatom: { place: adatom, centre: "hole", takes: ["element"] },
  dumbbell: { place: dumbbell, isMapped: true, centre: "site", takes: ["element", "direction"] },
  crowdion: { place: crowdion, isMapped: true, centre: "site", takes: ["element", "direction"] },
  void: { place: sphericalVoid, centre: "origin", takes: ["radius", "count"] },
  loop: { place: loop, centre: "origin", needs: ["burgers"], takes: ["type", "plane", "radius", "count"] },
  structure: { place: structure, centre: "origin", needs: ["file"], takes: ["elements"] },
} satisfies Record<string, DefectKind>;

/** The kinds that have a binding map. */
export const MAPPED_KINDS: readonly string[] = Object.entries<DefectKind>(DEFECT_KINDS)
  .filter(([, { isMapped }]) => isMapped)
  .map(([kind]) => kind);

/** A point defect. */
export interface PointDefect extends DefectKeys {
  /** What is done to the crystal. A dumbbell is two atoms that share one site, and a crowdion one atom too many in a row. */
  readonly kind: keyof typeof DEFECT_KINDS;
}
