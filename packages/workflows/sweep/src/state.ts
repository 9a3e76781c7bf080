import { setImmediate as breathe } from "node:timers/promises";
import { limitSentence } from "@optatc/results";
import { parametersAt } from "./grid.js";
import type { Plan } from "./plan.js";
import type { Store } from "./store.js";
import type { SweepPoint, SweepResult, SweepStatus } from "./types.js";

/** What Slurm says of a point that has no result. */
export interface TaskState extends Pick<SweepPoint, "status" | "error" | "task" | "reason"> {
  /** Whether the task, though it computes no more, may yet turn out to have left a record or to be requeued. */
  readonly settling?: boolean;
}

/** The states of Slurm's tasks, by the names of their points. */
export type TaskStates = ReadonlyMap<string, TaskState>;

/** A sweep as it stands: the content of `result.json`. */
export type SweepState = Omit<SweepResult, "reused" | "jobs" | "scripts">;

function stateOf(
  id: string,
  version: string,
  store: Store,
  tasks: TaskStates,
): Omit<SweepPoint, "parameters"> {
  const computed = store.result(id);
  if (!computed) {
    const failure = store.failure(id);
    if (failure) return { id, status: "failed", error: failure, runs: [] };
    const { status = "missing", error, task, reason } = tasks.get(id) ?? {};
    return { id, status, error, task, reason, runs: [] };
  }
  const { result, potential_sha256 } = computed;
  const kept = Object.fromEntries(
    Object.entries(result).filter(([key]) => key !== "format" && key !== "title"),
  );
  const error = `The tolerance of ${result.tolerance} was not met. ${result.limited_by ? limitSentence(result.limited_by) : "The size limit was reached."}`;
  const verdict: TaskState =
    result.tolerance_met === false ? { status: "failed", error } : { status: "done" };
  if (computed.version !== version)
    kept.warnings = [...result.warnings, `Computed by optatc ${computed.version}, not ${version}.`];
  return { id, ...verdict, version: computed.version, potential_sha256, ...kept, runs: result.runs };
}

/** Reads the state of every point. `tasks` must be from before the call, or a task that ends now would seem lost. */
export async function readState(
  plan: Plan,
  store: Store,
  tasks: TaskStates,
  signal?: AbortSignal,
): Promise<SweepState> {
  const counts: Record<SweepStatus, number> = {
    done: 0,
    failed: 0,
    interrupted: 0,
    running: 0,
    queued: 0,
    missing: 0,
  };
  const points: SweepPoint[] = [];
  for (const [index, { id, error }] of plan.points.entries()) {
    if (index % 500 === 499) await breathe(undefined, { signal });
    const state = id
      ? stateOf(id, plan.version, store, tasks)
      : { status: "failed" as const, error, runs: [] };
    points.push({ parameters: parametersAt(plan.grid, index), ...state });
    counts[state.status]++;
  }
  const { title, version, grid } = plan;
  const input = { ...grid.base, sweep: Object.fromEntries(grid.axes) };
  return { format: 1, title, version, input, keys: grid.axes.map(([key]) => key), counts, points };
}
