import { InputError, type Exterior } from "@optatc/core";
import type { Reference } from "@optatc/defects";

/** What a tolerance may bound. */
export type Target = "energy" | "strain";

/** The quantity that a tolerance bounds. It refuses a target that the problem does not have. */
export function targetOf({ energy, energyProbe }: Reference, asked?: Target): Exterior["target"] {
  const refuse = (why: string): never => {
    throw new InputError(`method.target = "${asked}" cannot be met. ${why}`);
  };
  if (asked === "strain" && energy === "defects")
    refuse("With point defects a tolerance bounds their energy. Leave out the target.");
  if (asked !== "energy" && energy !== "defects") return "strain";
  if (energy === "none")
    refuse("The energy of a finite body depends on how its boundary is counted. Leave out the target.");
  const obstacle = energyProbe.obstacle();
  return obstacle ? refuse(obstacle) : energyProbe.target;
}
