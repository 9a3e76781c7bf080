import type { Solution } from "@optatc/core";
import type { Crystal } from "@optatc/lattice";
import type { Findings, Rows } from "@optatc/results";
import type { Barrier } from "@optatc/studies";
import type { Experiment } from "./input/types.js";
import type { UnusedOption } from "./options/unused.js";
import type { StructureResult } from "./structure-result.js";

/** The perfect crystal in a result. */
export interface CrystalResult {
  /** The lattice's name, or `custom`. */
  readonly lattice: string;
  /** The host element. */
  readonly element?: string;
  /** A compound's elements. */
  readonly elements?: readonly string[];
  /** The lattice constant. For a `custom` cell from a file, the length of its first vector. */
  readonly a: number;
  /** hcp's second constant. */
  readonly c?: number;
  /** For a `custom` or a turned crystal: the undeformed axes in which positions are given, by rows. */
  readonly axes?: Rows;
  /** The number of atoms in the primitive cell, where it is more than one. */
  readonly motif_atoms?: number;
  /** The energy of one atom. */
  readonly energy_per_atom: number;
  /** The chemical potentials that were given, with `"bulk"` worked out. */
  readonly chemical_potentials?: Readonly<Record<string, number>>;
  /** Those of `c11`, `c12` and `c44` that the dimension has; in hcp also `c13` and `c33`; in a `custom` crystal all. Shifts are relaxed. */
  readonly elastic_constants: Readonly<Record<string, number>>;
  /** Present if the potential's tables are not smooth for this crystal. `energy_error` is for one point defect. */
  readonly rough_tables?: readonly {
    kind: "jump" | "noise";
    size: number;
    repaired: boolean;
    energy_error: number;
  }[];
}

/** What `optatc run --json` and `optatc defect --json` print. */
export interface Result extends Findings {
  /** The version of this layout. */
  readonly format: 1;
  /** The heading of the table and the report. */
  readonly title: string;
  /** The perfect crystal. */
  readonly crystal: CrystalResult;
  /** What each `structure` defect was found to hold. */
  readonly structures?: readonly StructureResult[];
  /** The options that were given and had no effect. Each also has a warning. */
  readonly unused_options?: readonly UnusedOption[];
}

/** A finished experiment: its result, and what is needed to write files and plots. */
export interface Outcome {
  /** The numbers, as `--json` prints them. */
  readonly result: Result;
  /** The experiment with its defaults filled in. Running it gives the same result. */
  readonly input: Experiment;
  /** The program's version. */
  readonly version: string;
  /** The SHA-256 of the potential's file or plugin module. */
  readonly potentialSha256?: string;
  /** The experiment's title, or a description of it. */
  readonly title: string;
  /** The crystal in whose frame `solution` lies: for a dislocation, the rotated one. */
  readonly crystal: Crystal;
  /** The name of each species; `X` where it has none. */
  readonly speciesNames: readonly string[];
  /** The mass of each species in g/mol; 1 where it is not known. */
  readonly masses: readonly number[];
  /** The last run's solution, with its atoms and mesh. */
  readonly solution: Solution;
  /** The barrier, with the atoms along its path and at its saddle. */
  readonly barrier?: Barrier;
}
