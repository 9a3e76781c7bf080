import { ConvergenceError, type IterationRecord } from "@optatc/core";
import type { State } from "../models/nodes.js";
import { strainMeter } from "../models/strain.js";
import type { System } from "../models/system.js";

/** A partial's fault strains a bond by 0.58. A core at the closest that it may come to the continuum, by under 0.2. */
const SLIPPED = 0.35;

/** Refuses a state in which a fault has run out of the core: the continuum cannot slip, so it pins the fault's end. */
export function refuseSlip(system: System, state: State, history: readonly IterationRecord[]): void {
  const { decomposition } = system;
  const { roles, sites, coreRadius } = decomposition;
  const outside = system.cluster.atomSet.atomAt.map((atom, node) =>
    roles[sites.vertexOfNode[node]] ? atom : -1,
  );
  if (strainMeter(decomposition, outside)(state.atoms) < SLIPPED) return;
  throw new ConvergenceError(
    `The core has sent a stacking fault beyond the region that only atoms cover (r_core = ${coreRadius}). Use a larger r_core, or start it otherwise with split, at or cut.`,
    history,
  );
}
