import type { Inverse } from "@optatc/core";
import { addScaled } from "@optatc/linalg";
import { minimise, nudge, stabilityOf, strainBetween, survives, type Stability } from "@optatc/search";
import { MAX_DESCENTS } from "../couple.js";
import type { CoupledState } from "../methods/coupling.js";
import { deflated, genericLoad, softModes } from "../models/deflation.js";
import type { NewtonSettings } from "../strategies/newton.js";
import { refuseLostCore } from "../strategies/predictor.js";
import { solveReduced } from "../strategies/reduced.js";
import type { Blend } from "./blend.js";
import { BondMismatch } from "./overlap.js";
import { probe } from "./probe.js";
import type { LineSystem } from "./line-system.js";

/** Without a blend, the atoms descend to this strain with their controls held, which gets them past the nonlinear stage. */
const ROUGHLY = 2e-3;
/** From a step of this strain on, the Hessian changes so little that its soft modes are worth finding. */
const NEAR = 1e-4;
/** They are found again after the state has moved by this strain, at most so many times. */
const [MOVED, MOST_ROUNDS] = [0.03, 8];
/** The blend is calibrated again until a descent moves by less than this strain, and then leaves under a tenth of it. */
const SETTLED = 1e-3;
/** A descent ends at a step of this strain times (spacing / R_core)³, which leaves a few per cent of the model's own error. */
const LEFT = 3e-3;
/** The search for soft modes starts from random forces up to 1, and a shear on the slip plane up to this. */
const SHEAR = 5;
/** The share of the mismatch that is left as iteration error. */
const ACCURACY = 0.5;

/** A state on polar elements, with a preconditioner of the system's landscape that sees its soft modes. */
export type PolarState = CoupledState & { readonly precondition: Inverse };

/** Leads a field to the stationary point of the blended energy, and returns a preconditioner that sees its soft modes. */
async function descend(
  system: LineSystem,
  { equilibrium, calibrate }: Blend,
  field: Float64Array,
  { monitor, search = minimise }: NewtonSettings,
): Promise<Inverse> {
  const { reference, regions, resources, cluster } = system;
  const goal = Math.min(NEAR / 4, LEFT * (reference.crystal.lattice.spacing / regions.coreRadius) ** 3);
  let { precondition } = equilibrium;
  await search(equilibrium, field, NEAR, monitor, "predictor");
  for (let round = 0, moved = Infinity; moved > SETTLED && round < MOST_ROUNDS; round++) {
    // A core that the mesh holds back has no rest here to refine.
    probe(system, system.follow(field, system.split(field).atoms), monitor);
    calibrate(field);
    if (reference.demands.softMode && moved > MOVED) {
      const load = genericLoad(field.length, system.coreNodes);
      addScaled(system.split(load).atoms, SHEAR, cluster.hold.shear);
      const modes = softModes({ ...equilibrium, apply: equilibrium.linearize(field) }, load, resources);
      precondition = deflated(equilibrium.precondition, modes);
    }
    const before = field.slice();
    await search({ ...equilibrium, precondition }, field, goal, monitor, "predictor");
    if (reference.demands.softMode) refuseLostCore(monitor);
    moved = strainBetween(equilibrium, before, field);
  }
  return precondition;
}

/**
 * Moves a field to the atoms and the continuum that are each in equilibrium and differ least on the overlap.
 * @param isRough - Stops at the blend's stationary point, where there is a blend. That tells where a core comes to rest.
 */
export async function solvePolar(
  system: LineSystem,
  field: Float64Array,
  settings: NewtonSettings,
  isRough = false,
): Promise<PolarState> {
  const { monitor, search = minimise } = settings;
  const { blended, atomistic, continuum, domain, reference } = system;
  const state = system.split(field);
  const precondition = blended
    ? await descend(system, blended, field, settings)
    : system.landscape.precondition;
  if (blended) system.follow(field, state.atoms);
  else await search(atomistic.equilibrium, state.atoms, ROUGHLY, monitor, "atoms");
  if (blended && isRough) return { ...state, precondition, iterations: 0 };
  // A core that has run into the overlap leaves the two models nothing to agree on.
  probe(system, state, monitor);
  const objective = new BondMismatch(system, state);
  // The mismatch hardly changes as a core glides or splits, so steps that lessen it would wander. The descent has placed the core.
  const { hold } = system.cluster;
  const isSteadied = blended && reference.demands.softMode && hold.steady(state.atoms);
  const iterations = await solveReduced(
    { atomistic, continuum, laplacian: domain.laplacian },
    objective,
    state,
    ACCURACY,
    settings,
  );
  if (isSteadied) {
    hold.release();
    const residual = atomistic.residual(state.atoms);
    addScaled(state.atoms, -1, await atomistic.solveOnce(state.atoms, residual, 1e-2, settings, "coupling"));
  }
  const period = reference.crystal.lattice.basis[2]?.[2] ?? 1;
  return { ...state, precondition, iterations, mismatch: objective.mismatch(state) / Math.sqrt(period) };
}

/**
 * Solves, tests the state's stability, and follows soft modes down if asked to.
 * @param known - A verdict on the field as it is given, which stands if the field moves little.
 */
export async function settle(
  system: LineSystem,
  field: Float64Array,
  settings: NewtonSettings,
  follow: boolean,
  isRough?: boolean,
  known?: Stability,
): Promise<{ state: PolarState; stability: Stability }> {
  const { monitor } = settings;
  const { landscape, coreNodes } = system;
  const start = field.slice();
  for (let descents = 0; ; descents++) {
    const state = await solvePolar(system, field, settings, isRough);
    const stability =
      (known && survives(known, strainBetween(landscape, start, field))) ??
      (await stabilityOf({ ...landscape, precondition: state.precondition }, field, coreNodes, monitor));
    if (stability.kind !== "saddle" || !follow) return { state, stability };
    if (descents === MAX_DESCENTS) monitor.fail(`No minimum lies below ${MAX_DESCENTS} saddles in a row`);
    nudge(landscape, field, stability.mode);
  }
}
