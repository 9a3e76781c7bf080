import { dirname } from "node:path";
import { InputError } from "@optatc/core";
import { describe, parametersAt } from "../grid.js";
import { computePoints } from "../local.js";
import { Store } from "../store.js";
import { readSubmission } from "./submissions.js";

/**
 * Computes the points of one task of the submission in `folder`, and logs a line for each. Returns whether all have a
 * result. They run in a worker, so that the cause of a crash is recorded and the next point still runs.
 */
export async function runTask(folder: string, task: number, log: (line: string) => void): Promise<boolean> {
  const submission = readSubmission(folder);
  if (!submission?.tasks[task]) {
    throw new InputError(
      `There is no task ${task} in ${folder}. The nodes must see that folder under the same path.`,
    );
  }
  const { plan } = submission;
  const store = new Store(dirname(dirname(folder)));
  // Slurm starts a requeued task from its beginning.
  const missing = submission.tasks[task].filter((index) => !store.result(plan.points[index].id as string));
  let complete = true;
  await computePoints(plan, missing, store, { jobs: 1 }, (index, { error }) => {
    log(`${describe(parametersAt(plan.grid, index))}: ${error ?? "done"}`);
    if (error) complete = false;
  });
  return complete;
}
