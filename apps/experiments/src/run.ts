import type { Progress } from "@optatc/coupling";
import type { Experiment } from "./experiment/types.js";
import type { Outcome } from "./result.js";

/** How to run an experiment. */
export interface RunOptions {
  /** Where potential and plugin files are looked for first. Default: the current folder. */
  readonly folder?: string;
  /** Overrides `solver.threads`. */
  readonly threads?: number;
  /** Called after each step. */
  readonly onProgress?: (progress: Progress) => void;
  /** Stops the run, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** Runs an experiment. An unmet tolerance is no error here: see `result.tolerance_met`. */
export declare function runExperiment(experiment: Experiment, options?: RunOptions): Promise<Outcome>;

/** About how many bytes the largest run of an experiment needs. */
export declare function estimateExperimentMemory(experiment: Experiment, folder?: string): Promise<number>;
