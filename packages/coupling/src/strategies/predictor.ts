import { minimise } from "@optatc/search";
import type { CouplingContext } from "../methods/coupling.js";
import { coreAtoms } from "../models/core-atoms.js";
import { deflated, genericLoad } from "../models/deflation.js";
import { scoped } from "../models/scope.js";
import { ROUGH } from "./reduced.js";

/** From a step of this strain on, the Hessian changes so little that its soft modes are worth finding. */
const NEAR = 1e-4;
/** A step that sees the soft modes tells the strain that is left, so a rough solve may stop this much sooner. */
const SOONER = 10;

/** Leads `start` to the stationary point of the blended energy. That differs from the optimum by about the mismatch, so from there the coupling is nearly linear. */
export async function predict({
  system,
  start,
  monitor,
  accuracy,
  search = minimise,
}: CouplingContext): Promise<void> {
  const { descentStrain, softMode } = system.reference.demands;
  const { equilibrium } = system.blended;
  const goal = Math.min(descentStrain, Math.max(2e-6, 4e-5 * accuracy));
  await search(equilibrium, start, softMode ? NEAR : goal, monitor, "predictor");
  if (!softMode) return;
  await scoped(async (scope) => {
    const nodes = coreAtoms(system).map((atom) => system.nodeOf[atom]);
    const load = system.blended.mask(genericLoad(start.length, nodes));
    const precondition = deflated({ ...equilibrium, apply: equilibrium.linearize(start) }, load, scope);
    const enough = accuracy >= ROUGH ? Math.min(SOONER * goal, Math.max(goal, 1e-6)) : goal;
    await search({ ...equilibrium, precondition }, start, enough, monitor, "predictor");
  });
}
