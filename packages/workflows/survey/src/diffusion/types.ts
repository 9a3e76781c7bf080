import type { CrystalResult, Diffusion, Experiment, Units } from "@optatc/experiment";
import type { SweepOptions, SweepStatus } from "@optatc/sweep";

/** How to compute diffusion. Without `out` nothing is kept, and nothing can be resumed. */
export interface DiffusionOptions extends Omit<SweepOptions, "out" | "action"> {
  /** The folder that keeps the finished states and paths, and gets the result, the report and the catalogue of events. */
  readonly out?: string;
  /** `run` (the default) computes what is missing. `status` only looks, and `collect` writes the files. */
  readonly action?: "run" | "status" | "collect";
}

/** A state or a path that diffusion rests on. */
export interface DiffusionCalculation {
  /** What messages call it. */
  readonly label: string;
  /** Where it stands. */
  readonly status: SweepStatus;
  /** Why it failed. */
  readonly error?: string;
}

/** What `optatc diffusion --json` prints, and `result.json` holds. */
export interface DiffusionResult {
  /** The version of this layout. */
  readonly format: 1;
  /** The heading of the table and the report. */
  readonly title: string;
  /** The version of the program. */
  readonly version: string;
  /** The experiment. */
  readonly input: Experiment;
  /** The units of the numbers. */
  readonly units: Units;
  /** The perfect crystal. */
  readonly crystal: CrystalResult;
  /** The answer. It is missing while calculations are still to be made, and in the folder of a run that failed. */
  readonly diffusion?: Diffusion;
  /** Why the finished calculations give no answer. */
  readonly failure?: string;
  /** The calculations that are known so far. Their results may call for more. */
  readonly calculations: readonly DiffusionCalculation[];
  /** What to know before trusting the numbers. */
  readonly warnings: readonly string[];
  /** The number of calculations whose result was already in the folder. */
  readonly reused?: number;
  /** The Slurm jobs that were submitted. */
  readonly jobs?: readonly string[];
  /** The scripts that a dry run would submit. */
  readonly scripts?: readonly string[];
}
