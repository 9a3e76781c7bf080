import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "@optatc/core";
import type { Plan } from "../plan.js";
import type { Tally } from "../progress.js";
import type { Store } from "../store.js";
import type { TaskStates } from "../state.js";
import type { SweepOptions } from "../types.js";
import { askStates, openTasks } from "./submissions.js";

/** Milliseconds for which NFS, as usually mounted, may hide a file that another machine has made. */
const VISIBILITY = 60_000;
const MOST_REFUSALS = 10;

/** The reasons for waiting that time alone cures. */
const USUAL = ["None", "Resources", "Priority", "Dependency", "JobArrayTaskLimit", "BeginTime"];

/**
 * Waits until every awaited point has a record or has lost its task, and returns the last that Slurm said.
 * Progress is read from the folder. The controller, which all users share, is asked ever more rarely.
 */
export async function waitForTasks(
  plan: Plan,
  store: Store,
  tally: Tally,
  options: SweepOptions,
): Promise<TaskStates> {
  const { signal, onNotice } = options;
  const tasks = openTasks(plan, store);
  const start = Date.now();
  const told = new Set(USUAL);
  let states: TaskStates = new Map();
  let [asked, lastAlive, refusals] = [start, start, 0];
  for (;;) {
    for (const id of tally.awaited.keys()) {
      if (!store.result(id) && !store.failure(id)) continue;
      tally.finish(id, !store.result(id));
      tasks.delete(id);
    }
    if (tasks.size === 0) return states;
    const known = [...tasks.keys()].map((id) => states.get(id));
    if (known.some((state) => state?.status !== "interrupted")) lastAlive = Date.now();
    // A task that Slurm calls completed has written its records, even if they cannot be seen here yet.
    else if (!known.some((state) => state?.settling)) return states;
    else if (Date.now() - lastAlive > VISIBILITY) return states;

    const age = Date.now() - start;
    await sleep(Math.min(10_000, 200 + age / 30), undefined, { signal });
    if (Date.now() - asked < Math.min(60_000, 1000 + age / 5)) continue;
    asked = Date.now();
    try {
      states = await askStates(tasks, signal);
      refusals = 0;
      for (const { task, reason } of states.values()) {
        if (reason === undefined || told.has(reason)) continue;
        told.add(reason);
        onNotice?.(`Slurm holds task ${task} back: ${reason}.`);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const advice = "The tasks were not cancelled. Run the same command to go on waiting.";
      if (++refusals === MOST_REFUSALS) throw new InputError(`${error.message}\n${advice}`);
      if (refusals === 1) onNotice?.(`${error.message}\nAsking again shortly.`);
    }
  }
}
