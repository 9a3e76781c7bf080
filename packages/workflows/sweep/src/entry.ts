import type { SweepOptions, SweepResult, SweepSource } from "./types.js";

/**
 * Runs every combination in an experiment's `sweep` table that `options.out` does not hold yet, and writes the summary.
 * A failed point is no error here: see `counts` and each point's `status`.
 */
export async function sweep(source: SweepSource, options: SweepOptions): Promise<SweepResult> {
  return (await import("./sweep.js")).runSweep(source, options);
}
