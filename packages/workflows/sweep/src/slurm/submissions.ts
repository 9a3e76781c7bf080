import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "../json.js";
import type { Plan } from "../plan.js";
import { readRecord, type Store } from "../store.js";
import type { TaskState, TaskStates } from "../state.js";
import { hasEnded, readQueue, type Placed, type QueueEntry } from "./scheduler.js";
import type { JobArray } from "./script.js";

/** The name of the record in a submission's folder. */
export const SUBMISSION = "submission.json";

/** Points that were handed to Slurm together. It is written before sbatch is called, and never changes. */
export interface Submission {
  /** The version of this layout. */
  readonly format: 1;
  /** The sweep as it was then. */
  readonly plan: Plan;
  /** For each task, the indices of its points. */
  readonly tasks: readonly (readonly number[])[];
  /** The tasks, split into arrays. */
  readonly arrays: readonly JobArray[];
}

/** Reads the record in a submission's folder. */
export function readSubmission(folder: string): Submission | undefined {
  const submission = readRecord<Submission>(join(folder, SUBMISSION), decode);
  return Array.isArray(submission?.arrays) && Array.isArray(submission.tasks) ? submission : undefined;
}

/** The folders of a sweep's submissions, oldest first, and the number of the next. */
export function listSubmissions(store: Store): { folders: string[]; next: number } {
  const parent = join(store.folder, "slurm");
  const names = (existsSync(join(parent, ".")) ? readdirSync(parent) : []).filter((name) =>
    /^\d+-[0-9a-f]{12}$/.test(name),
  );
  names.sort((a, b) => parseInt(a) - parseInt(b));
  return { folders: names.map((name) => join(parent, name)), next: parseInt(names.at(-1) ?? "0") + 1 };
}

/** An array task, and where Slurm keeps what it printed. */
export interface Task extends Placed {
  /** Its index in the array. */
  readonly index: number;
  /** The path of its log. */
  readonly log: string;
}

/** For each point that was ever submitted from the folder, its latest task. */
export function latestTasks(store: Store): Map<string, Task> {
  const latest = new Map<string, Task>();
  for (const folder of listSubmissions(store).folders) {
    const submission = readSubmission(folder);
    if (!submission) continue;
    for (const { name, cluster, first, count } of submission.arrays) {
      for (let index = 0; index < count; index++) {
        const task = { name, cluster, index, log: join(folder, `${name}_${index}.log`) };
        for (const point of submission.tasks[first + index])
          latest.set(submission.plan.points[point].id as string, task);
      }
    }
  }
  return latest;
}

const CAUSES: Record<string, string> = {
  CANCELLED: "was cancelled",
  TIMEOUT: "ran out of time. Raise --time",
  OUT_OF_MEMORY: "ran out of memory. Raise --memory",
  NODE_FAIL: "lost its node",
  PREEMPTED: "was preempted",
};

/** The controller forgets a task after `MinJobAge`; from then on only the line that Slurm added to its log tells. */
function stateInLog(log: string): string {
  const text = existsSync(log) ? readFileSync(log, "utf8") : "";
  if (/DUE TO TIME LIMIT/.test(text)) return "TIMEOUT";
  if (/DUE TO NODE FAILURE/.test(text)) return "NODE_FAIL";
  if (/DUE TO PREEMPTION/.test(text)) return "PREEMPTED";
  if (/oom[-_]kill|exceeded (?:job )?memory limit/i.test(text)) return "OUT_OF_MEMORY";
  return /\*\*\* JOB \d+ .*CANCELLED/.test(text) ? "CANCELLED" : "";
}

function stateOf({ log }: Task, entry: QueueEntry | undefined): TaskState {
  const task = entry && `${entry.job}_${entry.index}`;
  const state = entry?.state;
  if (state === "PENDING") return { status: "queued", task, reason: entry?.reason };
  if (state && state !== "COMPLETING" && !hasEnded(state)) return { status: "running", task };
  const how = entry ? ` (${state}${entry.reason === "None" ? "" : `, ${entry.reason}`})` : "";
  const cause = CAUSES[state ?? ""] ?? CAUSES[stateInLog(log)] ?? `ended without a result${how}`;
  const advice = existsSync(log) ? `See ${log}` : "It left no log.";
  const error = `Its Slurm task ${task ? `${task} ` : ""}${cause}. ${advice}`;
  return { status: "interrupted", error, task, settling: state === "COMPLETING" || state === "COMPLETED" };
}

/** Asks Slurm, in one call for each cluster, how the given tasks stand. With none to ask about, Slurm need not be there. */
export async function askStates(tasks: ReadonlyMap<string, Task>, signal?: AbortSignal): Promise<TaskStates> {
  const queue = await readQueue([...tasks.values()], signal);
  const entries = new Map(queue.map((entry) => [`${entry.name} ${entry.index}`, entry]));
  return new Map(
    [...tasks].map(([id, task]) => [id, stateOf(task, entries.get(`${task.name} ${task.index}`))]),
  );
}

/** The latest tasks of those points of a plan that have neither a result nor a recorded failure. */
export function openTasks(plan: Plan, store: Store): Map<string, Task> {
  const ids = new Set(plan.points.map(({ id }) => id));
  return new Map(
    [...latestTasks(store)].filter(([id]) => ids.has(id) && !store.result(id) && !store.failure(id)),
  );
}
