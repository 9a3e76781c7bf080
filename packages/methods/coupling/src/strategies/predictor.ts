import type { Monitor } from "@optatc/core";
import { dot } from "@optatc/linalg";
import { minimise } from "@optatc/search";
import type { CoupledState, CouplingContext } from "../methods/coupling.js";
import { deflated, genericLoad, holding, softModes } from "../models/deflation.js";
import { ROUGH } from "./reduced.js";

/** From a step of this strain on, the Hessian changes so little that its soft modes are worth finding. */
const NEAR = 1e-4;
/** A step that sees the soft modes tells the strain that is left, so a rough solve may stop this much sooner. */
const SOONER = 10;

/** A mode is flat under this share of the typical stiffness. The glide of copper's edge has 2e-5 or less, and that of aluminium's 3e-3. */
const FLAT = 1e-4;
/** A flat mode is held if the force on it would cause less strain than this in a mode of typical stiffness. */
const IDLE = 1e-6;
/** A glide that curves down by less than this share does so by the mesh's error, and would leave the atoms. That of magnesium's basal edge has up to 1.6e-3. */
const REPELLED = 3e-3;
/** Such a glide is held within this strain of its top. */
const NEAR_TOP = 0.03;
/** A descent that is blocked while its step still has this strain has lost its core, and no later stage would end. */
const LOST = 0.1;

/** Fails if the last descent, which saw a core's soft modes, was blocked far from its end. */
export function refuseLostCore(monitor: Monitor): void {
  if ((monitor.history.at(-1)?.residual ?? 0) > LOST)
    monitor.fail(
      "The core has found no rest: forces act on it, but its energy does not fall along them",
      "The potential may jump at its cutoff, which optatc check tells. Or start the core otherwise with split, at or plane",
    );
}

/**
 * Leads `start` to the stationary point of the blended energy. That differs from the optimum by about the mismatch, so
 * from there the coupling is nearly linear. Returns what it has learnt of any soft modes.
 *
 * Where a line glides with hardly any barrier or force, the mesh's error and not the crystal would choose its place, and
 * another at each size. A rough solve therefore holds it where it is.
 */
export async function predict({
  system,
  start,
  monitor,
  accuracy,
  saddle,
  search = minimise,
}: CouplingContext): Promise<CoupledState["soft"]> {
  const { descentStrain, softMode } = system.reference.demands;
  const { equilibrium } = system.blended;
  const { forStrain } = system.decomposition.purpose;
  const usual = Math.max(2e-6, 4e-5 * accuracy);
  const goal = forStrain && !softMode ? usual : Math.min(descentStrain, usual);
  await search(equilibrium, start, softMode ? NEAR : goal, monitor, "predictor");
  if (!softMode) return undefined;
  const nodes = system.coreAtoms().map((atom) => system.nodeOf[atom]);
  const load = system.blended.mask(genericLoad(start.length, nodes));
  const modes = softModes({ ...equilibrium, apply: equilibrium.linearize(start) }, load, system.resources);
  const isRough = accuracy >= ROUGH;
  const enough = isRough ? Math.min(SOONER * goal, Math.max(goal, 1e-6)) : goal;
  const flat =
    isRough && !saddle && system.reference.defects.length === 0
      ? modes.find(({ share }) => share > -REPELLED && share < FLAT)
      : undefined;
  if (flat) {
    const others = modes.filter((mode) => mode !== flat);
    const precondition = holding(deflated(equilibrium.precondition, others), flat.force());
    await search({ ...equilibrium, precondition }, start, enough, monitor, "predictor");
    const force = Math.abs(dot(system.blended.residual(start), flat.mode));
    const idle = Math.max(IDLE, -NEAR_TOP * flat.share);
    if (force * equilibrium.strain(flat.mode) < idle * equilibrium.stiffness)
      return { precondition, isHeld: true };
  }
  const precondition = deflated(equilibrium.precondition, modes);
  await search({ ...equilibrium, precondition }, start, enough, monitor, "predictor");
  refuseLostCore(monitor);
  return { precondition, isHeld: false };
}
