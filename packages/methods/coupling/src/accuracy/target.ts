import { InputError, type Exterior, type Run } from "@optatc/core";
import type { Reference } from "@optatc/defects";

/** What a tolerance may bound. */
export type Target = "energy" | "strain";

/** The regions grow for at least this share of a tolerance, however much of it is spent on what they cannot lessen. */
const LEAST_SHARE = 0.3;

/** How a tolerance steers a series of runs. */
export interface Aim {
  /** The estimate that it bounds. */
  readonly target: Exterior["target"];
  /** The estimate that falls as the regions grow. */
  readonly driver: "energyErrorEstimate" | "strainErrorEstimate";
  /** A run with that estimate scaled, so that it meets the tolerance when the target does. */
  readonly driving: (run: Run) => Run;
}

/** The aim of a tolerance. It refuses a target that the problem does not have. */
export function aimOf(
  { energy, energyProbe }: Reference,
  { target: asked, tolerance = Infinity }: { readonly target?: Target; readonly tolerance?: number },
): Aim {
  const refuse = (why: string): never => {
    throw new InputError(`method.target = "${asked}" cannot be met. ${why}`);
  };
  if (asked === "strain" && energy === "defects")
    refuse("With point defects a tolerance bounds their energy. Leave out the target.");
  if (asked !== "energy" && energy !== "defects")
    return { target: "strainErrorEstimate", driver: "strainErrorEstimate", driving: (run) => run };
  if (energy === "none")
    refuse("The energy of a finite body depends on how its boundary is counted. Leave out the target.");
  const obstacle = energyProbe.obstacle();
  if (obstacle) refuse(obstacle);
  const { target } = energyProbe;
  return {
    target,
    driver: "energyErrorEstimate",
    driving(run) {
      const { energyErrorEstimate: own, [target]: whole } = run;
      if (own === undefined || whole === undefined) return run;
      return { ...run, energyErrorEstimate: own / Math.max(LEAST_SHARE, 1 - (whole - own) / tolerance) };
    },
  };
}
