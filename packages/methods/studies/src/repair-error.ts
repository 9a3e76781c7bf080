import type { Run } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import { repairError } from "@optatc/material";

/** An inserted atom strains its surroundings more than a missing one, and counts this many times. */
const INSERTION = 2;

/**
 * Adds to each of a run's estimates of an energy how much the repair of rough tables can matter, once for each atom that is added or
 * removed. No larger region lessens that, so a tolerance is judged before it.
 */
export function withRepairError(run: Run, { crystal, defects }: Reference): Run {
  const error = repairError(crystal);
  if (error === 0) return run;
  const atoms = defects.reduce(
    (sum, { added, removed }) =>
      sum + removed.length + INSERTION * Math.max(0, added.length - removed.length),
    0,
  );
  const widened = Object.entries(run)
    .filter(([key, value]) => /energyErrorEstimate$/i.test(key) && value !== undefined)
    .map(([key, value]) => [key, value + Math.max(1, atoms) * error]);
  return { ...run, ...Object.fromEntries(widened) };
}
