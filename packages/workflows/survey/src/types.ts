import type { CrystalResult, CrystalTable, PotentialTable, Units } from "@optatc/experiment";
import type { SweepOptions, SweepStatus } from "@optatc/sweep";

/** One quantity of one potential. It has a `value`, or else an `error`. */
export interface SurveyRow {
  /** The potential, as it was given. */
  readonly potential: string;
  /** The quantity's name, such as `vacancy` or `dumbbell_110`. */
  readonly name: string;
  /** The part of the table that it belongs to. */
  readonly group: string;
  /** The quantity in words. */
  readonly description: string;
  /** Its value. */
  readonly value?: number;
  /** A bound on the error of `value`. */
  readonly error_estimate?: number;
  /** The unit of both. */
  readonly unit: string;
  /** Whether the state is known to be a local minimum. For a barrier, that holds of its two ends. */
  readonly stable?: boolean;
  /** The row of the state that this one relaxes into or, if it is a saddle, falls into along its soft mode. */
  readonly becomes?: string;
  /** For an interstitial that ends nearer another arrangement's site than its own: that arrangement's row. */
  readonly ends_near?: string;
  /** What else to know about the value. */
  readonly note?: string;
  /** Why there is no value. */
  readonly error?: string;
  /** For a barrier: the energy and its slope at each `coordinate` of its path, from 0 to 1. */
  readonly path?: readonly { readonly coordinate: number; readonly energy: number; readonly slope: number }[];
  /** For an unstable fault: the energy at each `coordinate` of its γ-line, from 0 to 1, the top included. */
  readonly gamma_line?: readonly { readonly coordinate: number; readonly energy: number }[];
  /** Where the row stands. Only one that is `done` has a value. */
  readonly status: SweepStatus;
}

/** Something about a potential that whoever fits or chooses it should know. */
export interface SurveyFlag {
  /** The potential, as in the rows. */
  readonly potential: string;
  /** What was found. */
  readonly kind:
    | "lower_crystal"
    | "rough_table"
    | "ground_state_interstitial"
    | "negative_formation_energy"
    | "split_core";
  /** The row that shows it. */
  readonly row?: string;
  /** The finding in full sentences. */
  readonly message: string;
}

/** One potential of a survey. */
export interface SurveyHost {
  /** The potential, as in the rows. */
  readonly potential: string;
  /** Its perfect crystal, unless that could not be made. */
  readonly crystal?: CrystalResult;
  /** The units of its rows. */
  readonly units?: Units;
  /** The error that was allowed in a point defect's energy. */
  readonly tolerance?: number;
}

/** A value of the user's own, such as from DFT or experiment, that stands beside a row. */
export interface ComparedValue {
  /** The heading of its column. */
  readonly source: string;
  /** The name of its row. */
  readonly name: string;
  /** The value, in that row's unit. */
  readonly value: number;
  /** Its uncertainty, if one was given. */
  readonly uncertainty?: number;
}

/** What `optatc survey --json` prints. `result.json` holds the same, up to `warnings`. */
export interface SurveyResult {
  /** The version of this layout. */
  readonly format: 1;
  /** The heading of the report. */
  readonly title: string;
  /** The program's version. */
  readonly version: string;
  /** The potentials, in the order given. */
  readonly potentials: readonly SurveyHost[];
  /** The rows, potential by potential. */
  readonly survey: readonly SurveyRow[];
  /** The values of the file to compare with, column by column. */
  readonly comparison?: readonly ComparedValue[];
  /** The significant digits to which the tables are rounded. The rows keep all of theirs. */
  readonly digits?: number;
  /** What stands out. */
  readonly flags: readonly SurveyFlag[];
  /** What to know before trusting the numbers. */
  readonly warnings: readonly string[];
  /** The number of experiments whose result was already in the folder. */
  readonly reused?: number;
  /** The Slurm jobs that were submitted. */
  readonly jobs?: readonly string[];
  /** The scripts that a dry run would submit. */
  readonly scripts?: readonly string[];
}

/** What `--potential` takes, or an experiment's `potential` table. */
export type SurveyPotential = string | PotentialTable;

/** What a survey computes, and how. Progress counts experiments, of which one result can call for another. */
export interface SurveyOptions extends Omit<SweepOptions, "out" | "action" | "set" | "folder"> {
  /** The folder for the tables and the finished experiments. Without one, nothing is kept. */
  readonly out?: string;
  /** `run` (the default) computes what is missing, `status` only looks, and `collect` writes the tables as they stand. */
  readonly action?: "run" | "status" | "collect";
  /** The perfect crystal. Default: each potential's own. */
  readonly crystal?: CrystalTable;
  /** The foreign elements. Default: all others that the potential names. */
  readonly solutes?: readonly string[];
  /** Only the rows with these names, in which `*` stands for any text. */
  readonly rows?: readonly string[];
  /** The error allowed in each energy; a core energy is allowed ten times as much. Default: 1e-4 eV, or 1e-3 with an engine, or 1e-2 in single precision. */
  readonly tolerance?: number;
  /** Adds the rows of entropies, attempt frequencies and diffusion. */
  readonly harmonic?: boolean;
  /** The method. Default: `auto`. */
  readonly method?: string;
  /** A CSV file of values to set beside the potentials. It has the rows' names under `name`, and a column for each source. */
  readonly compare?: string;
  /** Rounds the tables to this many significant digits. An error is then shown only where it reaches the last of them. */
  readonly digits?: number;
  /** Assignments to every experiment's `crystal`, `potential` and `solver` tables, like `potential.range=6`. */
  readonly set?: readonly string[];
  /** Where potential and plugin files are looked for first. Default: the current folder. */
  readonly folder?: string;
}
