import { availableParallelism } from "node:os";
import { defaultBudget } from "./memory.js";
import { parseMemory } from "./options.js";
import { jobAt, type Plan } from "./plan.js";
import { runPool } from "./pool.js";
import type { Store } from "./store.js";
import type { SweepOptions } from "./types.js";
import type { Reply } from "./worker.js";

/** Computes the points with the given indices on this machine, and stores each as it finishes. */
export async function computePoints(
  plan: Plan,
  indices: readonly number[],
  store: Store,
  options: Pick<SweepOptions, "jobs" | "memory" | "onNotice" | "signal">,
  onStored: (index: number, reply: Reply) => void,
): Promise<void> {
  await runPool(indices, {
    workers: options.jobs ?? Math.max(1, Math.floor(availableParallelism() / plan.threads)),
    threads: plan.threads,
    budget: parseMemory(options.memory) ?? defaultBudget(),
    job: (index) => jobAt(plan, index),
    store: async (index, reply) => {
      await store.save(plan.points[index].id as string, reply);
      onStored(index, reply);
    },
    onNotice: options.onNotice,
    signal: options.signal,
  });
}
