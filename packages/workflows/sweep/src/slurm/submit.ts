import { randomBytes } from "node:crypto";
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "@optatc/core";
import { writeAtomically, writing } from "@optatc/experiment";
import { encode } from "../json.js";
import { parseMemory } from "../options.js";
import type { Plan } from "../plan.js";
import type { Store } from "../store.js";
import type { SweepOptions } from "../types.js";
import { commandPath } from "../worker-process.js";
import {
  cancel,
  chosenCluster,
  DEFAULT_LIMITS,
  hasEnded,
  readLimits,
  readQueue,
  submit,
  type Limits,
} from "./scheduler.js";
import { renderJob, type JobArray, type ScriptContext } from "./script.js";
import { listSubmissions, readSubmission, SUBMISSION, type Submission } from "./submissions.js";

/** A submission that has not been made yet. */
export interface Draft {
  /** Its record. */
  readonly submission: Submission;
  /** What its scripts are made from. */
  readonly context: ScriptContext;
}

function chunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, k) =>
    items.slice(k * size, (k + 1) * size),
  );
}

async function limitsFor(cluster: string, options: SweepOptions): Promise<Limits> {
  try {
    return await readLimits({ ...options, cluster });
  } catch (error) {
    if (!options.dryRun || !(error instanceof InputError)) throw error;
    options.onNotice?.(
      `Slurm did not state its limits, so MaxArraySize is taken as ${DEFAULT_LIMITS.arraySize}.`,
    );
    return DEFAULT_LIMITS;
  }
}

/** Splits points into tasks, and tasks into arrays, within the cluster's limits. */
export async function draft(
  plan: Plan,
  indices: readonly number[],
  store: Store,
  options: SweepOptions,
): Promise<Draft> {
  const cluster = chosenCluster();
  const { arraySize, jobCount } = await limitsFor(cluster, options);
  // Every task counts against MaxJobCount, which all users share.
  const perTask = options.pointsPerTask ?? Math.max(1, Math.ceil((2 * indices.length) / jobCount));
  if (perTask > 1 && !options.pointsPerTask) {
    options.onNotice?.(
      `Each task takes ${perTask} points, to fill at most half of Slurm's queue. --time is for a whole task.`,
    );
  }
  const tasks = chunks(indices, perTask);
  const token = randomBytes(6).toString("hex");
  const arrays = chunks(tasks, arraySize).map((part, k): JobArray => ({
    name: `optatc-${token}-${k}`,
    cluster,
    first: k * arraySize,
    count: part.length,
  }));
  const folder = join(store.folder, "slurm", `${listSubmissions(store).next}-${token}`);
  const memory = parseMemory(options.memory);
  return {
    submission: { format: 1, plan, tasks, arrays },
    context: { program: [process.execPath, commandPath()], folder, threads: plan.threads, memory, options },
  };
}

/** The script of each array. */
export function scriptsOf({ submission, context }: Draft): string[] {
  return submission.arrays.map((array) => renderJob(array, context).script);
}

/** Records the submission, hands its arrays to Slurm and returns their job numbers. */
export async function send({ submission, context }: Draft): Promise<string[]> {
  const { folder, options } = context;
  writing(folder, () => mkdirSync(folder, { recursive: true }));
  writeAtomically(join(folder, SUBMISSION), `${encode(submission)}\n`);
  const jobs: string[] = [];
  for (const array of submission.arrays) {
    // The limit `%N` holds within one array, so under a limit each array waits for the one before it.
    const { script, words } = renderJob(array, context, options.jobs ? jobs.at(-1) : undefined);
    writeAtomically(join(folder, `${array.name}.sh`), script);
    try {
      jobs.push(await submit(script, words, { ...options, cluster: array.cluster }));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (jobs.length === 0) {
        // After a time-out the job may be in the queue all the same, and then it needs its record.
        if (!/timed? ?out/i.test(error.message)) rmSync(folder, { recursive: true });
        throw error;
      }
      throw new InputError(
        `${error.message}\nJobs ${jobs.join(", ")} were accepted and go on. ` +
          "Run the same command later for the rest, or raise --points-per-task.",
      );
    }
  }
  return jobs;
}

/** Cancels what is queued or running of the submissions in the given folders, and returns the job numbers. */
export async function cancelSubmissions(folders: readonly string[], signal?: AbortSignal): Promise<string[]> {
  const arrays = folders.flatMap((folder) => readSubmission(folder)?.arrays ?? []);
  const alive = (await readQueue(arrays, signal)).filter(({ state }) => !hasEnded(state));
  await cancel(alive, signal);
  return [...new Set(alive.map(({ job }) => job))];
}
