import type { Indicators, Solution } from "@optatc/core";
import type { Crystal } from "@optatc/lattice";
import { type CrystalResult, type Findings } from "@optatc/results";
import type { Barrier, Crack } from "@optatc/studies";
import type { Experiment } from "./input/types.js";
import type { UnusedOption } from "./options/unused.js";
import type { StructureResult } from "./structure-result.js";

export type { CrystalResult };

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
  /** The last run's error indicators, if they were asked for. */
  readonly indicators?: Indicators;
  /** The barrier, with the atoms along its path and at its saddle. */
  readonly barrier?: Barrier;
  /** The crack, with the atoms of its steps. */
  readonly crack?: Crack;
}
