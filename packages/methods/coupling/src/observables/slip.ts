import { ConvergenceError, type IterationRecord } from "@optatc/core";
import type { State } from "../models/nodes.js";
import { strainMeter } from "../models/strain.js";
import type { System } from "../models/system.js";

/** Refuses a state in which a fault has run out of the core: the continuum cannot slip, so it pins the fault's end. */
export function refuseSlip(system: System, state: State, history: readonly IterationRecord[]): void {
  const { decomposition, reference } = system;
  const { slipStrain } = reference.demands;
  if (slipStrain === Infinity) return;
  const { roles, sites, coreRadius } = decomposition;
  const outside = system.cluster.atomSet.atomAt.map((atom, node) =>
    roles[sites.vertexOfNode[node]] ? atom : -1,
  );
  if (strainMeter(decomposition, outside)(state.atoms) < slipStrain) return;
  throw new ConvergenceError(
    `The core has sent a stacking fault beyond the region that only atoms cover (r_core = ${coreRadius}). Use a larger r_core, or start it otherwise with split, at or cut.`,
    history,
  );
}
