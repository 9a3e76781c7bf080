import type { Experiment, Result, RunResult } from "@optatc/experiment";

/** Where a point stands. `interrupted` means that its Slurm task ended without a result. */
export type SweepStatus = "done" | "failed" | "interrupted" | "running" | "queued" | "missing";

/** One combination of a sweep. Once it has been computed, it also has the keys of its `Result`. */
export interface SweepPoint extends Partial<Omit<Result, "format" | "title" | "runs">> {
  /** The value of each swept key. */
  readonly parameters: Readonly<Record<string, unknown>>;
  /** Names its input, the content of its files and the program's version. An invalid point has none. */
  readonly id?: string;
  /** Where the point stands. Only one that is `done` has an answer. */
  readonly status: SweepStatus;
  /** The version of the program that computed it. */
  readonly version?: string;
  /** Why the point failed or was interrupted. */
  readonly error?: string;
  /** Its Slurm task, as `job_index`, while it has no result and Slurm remembers the task. */
  readonly task?: string;
  /** Why Slurm keeps it queued, in the words of squeue. */
  readonly reason?: string;
  /** The SHA-256 of its potential file or plugin module. */
  readonly potential_sha256?: string;
  /** The point's runs; none until it has been computed. */
  readonly runs: readonly RunResult[];
}

/** What `optatc sweep --json` prints. `result.json` holds the same, up to `points`. */
export interface SweepResult {
  /** The version of this layout. */
  readonly format: 1;
  /** The heading of the report. */
  readonly title: string;
  /** The version of the program that started the sweep. */
  readonly version: string;
  /** The experiment, with its `sweep` table. */
  readonly input: Readonly<Record<string, unknown>>;
  /** The swept keys. */
  readonly keys: readonly string[];
  /** The number of points with each status. */
  readonly counts: Readonly<Record<SweepStatus, number>>;
  /** Every combination. The last key varies fastest. */
  readonly points: readonly SweepPoint[];
  /** The number of points whose result was already in the folder. */
  readonly reused: number;
  /** The Slurm jobs that were submitted or cancelled. */
  readonly jobs?: readonly string[];
  /** The scripts that a dry run would submit. */
  readonly scripts?: readonly string[];
}

/** How far a sweep has come. */
export interface SweepProgress {
  /** The number of points that have a result or have failed. */
  readonly finished: number;
  /** The number of points that have failed. */
  readonly failed: number;
  /** The number of points. */
  readonly total: number;
}

/** How to run a sweep. */
export interface SweepOptions {
  /** The folder that holds the results. */
  readonly out: string;
  /** `run` (the default) computes what is missing. `status` only looks, `collect` writes the summary, `cancel` ends Slurm tasks. */
  readonly action?: "run" | "status" | "collect" | "cancel";
  /** For a file: assignments like `method.r_core=8`. One to a swept key takes that key out of the sweep. */
  readonly set?: readonly string[];
  /** For an object: where potential and plugin files are looked for first. Default: the current folder. */
  readonly folder?: string;
  /** Where the points run. Default: `local`. */
  readonly executor?: "local" | "slurm";
  /** The most points, or Slurm tasks, at a time. Default: one for each core; on Slurm, no limit. */
  readonly jobs?: number;
  /** Locally the budget of all workers together; on Slurm the request of each task. Megabytes, or text like `8G`. */
  readonly memory?: number | string;
  /** Check and count the points, and for Slurm make the scripts, but start nothing and write nothing. */
  readonly dryRun?: boolean;
  /** Slurm: the partition. */
  readonly partition?: string;
  /** Slurm: the account. */
  readonly account?: string;
  /** Slurm: the time limit of each task, in one of sbatch's forms. */
  readonly time?: string;
  /** Slurm: how many points a task computes, one after another. Default: 1, if the queue has room. */
  readonly pointsPerTask?: number;
  /** Slurm: further options of sbatch, such as `--qos=short`. */
  readonly sbatch?: readonly string[];
  /** Slurm: return once the tasks are submitted. */
  readonly detach?: boolean;
  /** Called at the start and whenever points finish. */
  readonly onProgress?: (progress: SweepProgress) => void;
  /** Called with what the user should know. */
  readonly onNotice?: (message: string) => void;
  /** Stops the sweep, which then rejects with the signal's reason. Finished points are kept. */
  readonly signal?: AbortSignal;
}

/** An experiment file, its content, or `undefined` for the sweep that was last started in the folder. */
export type SweepSource = string | Experiment | undefined;
