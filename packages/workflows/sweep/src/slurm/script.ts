import { join } from "node:path";
import { InputError } from "@optatc/core";
import { TASK_COMMAND } from "../names.js";
import type { Placed } from "./scheduler.js";
import type { SweepOptions } from "../types.js";

/** One job array of a submission. */
export interface JobArray extends Placed {
  /** The number, within the submission, of the task with index 0. */
  readonly first: number;
  /** The number of tasks. */
  readonly count: number;
}

/** What all arrays of a submission share. */
export interface ScriptContext {
  /** The command line that starts optatc. */
  readonly program: readonly string[];
  /** The submission's folder, as an absolute path. */
  readonly folder: string;
  /** The cores that a point uses. */
  readonly threads: number;
  /** The bytes for each task. */
  readonly memory?: number;
  /** What the user asked for. */
  readonly options: SweepOptions;
}

const NAME = /^[\w.,:+@/-]+$/;
const TIME = /^(?:(?:\d+-)?\d+(?::\d+){0,2}|infinite|unlimited)$/i;
/** The options that decide where tasks run and log, or whether sbatch submits and prints a job number. */
const RESERVED = ["array", "job-name", "output", "clusters", "chdir", "export", "wrap"].concat([
  "parsable",
  "quiet",
  "wait",
  "test-only",
  "help",
  "usage",
  "version",
]);

/** Refuses options that sbatch would refuse, or that would break the script or the tracking of its tasks. */
export function checkSlurmOptions({ partition, account, time, sbatch = [] }: SweepOptions): void {
  for (const [option, value] of Object.entries({ partition, account })) {
    if (value !== undefined && !NAME.test(value))
      throw new InputError(`--${option} ${JSON.stringify(value)} is not a name.`);
  }
  if (time !== undefined && !TIME.test(time)) {
    throw new InputError(
      `--time ${JSON.stringify(time)} is not one of Slurm's forms, such as 30, 2:00:00 or 1-12.`,
    );
  }
  for (const option of sbatch) {
    if (!/^--[a-z][a-z-]*(?:=\P{Cc}*)?$/u.test(option)) {
      throw new InputError(
        `--sbatch takes one long option, such as --sbatch=--qos=short, not ${JSON.stringify(option)}.`,
      );
    }
    // sbatch takes any beginning of an option's name for that option.
    const reserved = RESERVED.find((name) => `--${name}`.startsWith(option.split("=")[0]));
    if (reserved) {
      const cure = reserved === "clusters" ? " Name the cluster in SLURM_CLUSTERS." : "";
      throw new InputError(`--sbatch cannot take ${option}: the sweep depends on --${reserved}.${cure}`);
    }
  }
}

function quote(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

function directive(option: string): string {
  const quoted = (_: string, value: string): string => `="${value.replace(/["\\]/g, "\\$&")}"`;
  return `#SBATCH ${/^[\w.,:+@/=%-]+$/.test(option) ? option : option.replace(/=(.*)/, quoted)}`;
}

/**
 * The script of an array, and the options to submit it with. They repeat its `#SBATCH` lines, because `SBATCH_*`
 * variables override a script but not a command line. `after` is the job that it waits for.
 */
export function renderJob(
  array: JobArray,
  context: ScriptContext,
  after?: string,
): { script: string; words: string[] } {
  const { partition, account, time, jobs, sbatch = [] } = context.options;
  const settings = {
    "job-name": array.name,
    array: `0-${array.count - 1}${jobs ? `%${jobs}` : ""}`,
    ntasks: 1,
    "cpus-per-task": context.threads,
    export: "ALL",
    "open-mode": "append",
    partition,
    account,
    time,
    mem: context.memory && `${Math.ceil(context.memory / 2 ** 20)}M`,
  };
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  const options = [...given.map(([name, value]) => `--${name}=${value}`), ...sbatch];

  // sbatch reads the path of a log as a pattern. A percent sign can be escaped there; a backslash cannot.
  const logs = join(context.folder, `${array.name}_`);
  const nameable = !logs.includes("\\");
  const output = nameable ? `${logs.replaceAll("%", "%%")}%a.log` : "/dev/null";
  const command = [...context.program.map(quote), TASK_COMMAND, quote(context.folder)].join(" ");
  const lines = [
    "#!/bin/sh",
    ...options.map(directive),
    ...(nameable ? [] : [`exec >>${quote(logs)}"$SLURM_ARRAY_TASK_ID.log" 2>&1`]),
    `exec ${command} "$((${array.first} + SLURM_ARRAY_TASK_ID))"`,
  ];
  const waits = after === undefined ? [] : [`--dependency=afterany:${after}`];
  return { script: `${lines.join("\n")}\n`, words: [...options, `--output=${output}`, ...waits] };
}
