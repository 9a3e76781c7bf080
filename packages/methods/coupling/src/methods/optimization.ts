import { COSINE_ERROR, leastAngleCosine } from "../analysis/least-angle.js";
import { Objective } from "../models/objective.js";
import { kindFor } from "../models/subproblem.js";
import type { System } from "../models/system.js";
import { probe } from "../observables/probe.js";
import { CONTROL } from "../regions/decomposition.js";
import { equilibrate } from "../strategies/newton.js";
import { solveOneShot } from "../strategies/one-shot.js";
import { predict } from "../strategies/predictor.js";
import { solveReduced, type TwoModels } from "../strategies/reduced.js";
import {
  optimalRates,
  relaxAtoms,
  type CoupledState,
  type Coupling,
  type CouplingContext,
} from "./coupling.js";

/** The two models of a system, as the reduced solve takes them. */
export function modelsOf(system: System): TwoModels {
  const { atomistic, continuum, domain, reference } = system;
  const softNodes = reference.demands.softMode ? system.coreAtoms() : undefined;
  return { atomistic, continuum, laplacian: domain.laplacian(), softNodes };
}

async function solve(context: CouplingContext): Promise<CoupledState> {
  const { system, start, monitor, solver, strategy, accuracy, preconditioner, wanted = {} } = context;
  const { lattice } = system.mesh;
  const { atomSet } = system.cluster;
  await relaxAtoms(context);
  if (!atomSet.roles.includes(CONTROL)) {
    // The atoms fill the whole body, so there is nothing to couple.
    const { atoms } = system.split(start);
    const iterations = await equilibrate(system.atomistic, atoms, context);
    system.nodeOf.forEach((node, atom) => start.set(atoms.subarray(3 * atom, 3 * atom + 3), 3 * node));
    return { atoms, continuum: system.split(start).continuum, iterations, mismatch: 0 };
  }
  const soft = system.canBlend ? await predict(context) : undefined;
  const state = system.split(start);
  // A core that has run into the overlap leaves the two models nothing to agree on.
  probe(system, state, monitor);
  const objective = new Objective(system, context.objective);
  const isSuited =
    preconditioner?.prepareSystem || (lattice.dimension === 1 && kindFor(solver, "symmetric-indefinite"));
  const oneShot = strategy === "auto" ? system.canBlend && isSuited : strategy === "one-shot";
  const reduced = oneShot ? 0 : await solveReduced(modelsOf(system), objective, state, accuracy, context);
  const newton =
    oneShot || wanted.keepSystem ? await solveOneShot(system, objective, state, context) : undefined;
  const period = lattice.basis[lattice.dimension]?.[2] ?? 1;
  return {
    ...state,
    soft,
    iterations: reduced + (newton?.iterations ?? 0),
    mismatch: objective.mismatch(state) / Math.sqrt(period),
    findings: {
      ...(wanted.keepSystem && { newtonSystem: newton?.last }),
      ...(wanted.stabilityConstant && {
        stabilityConstant: await leastAngleCosine(modelsOf(system), objective, state, solver),
        stabilityConstantErrorEstimate: COSINE_ERROR,
      }),
    },
  };
}

/** The paper's method: two independent models, with controls chosen to minimise their strain mismatch on the overlap. */
export const optimization: Coupling = { name: "optimization", rates: optimalRates, solve };

/** Its first guess alone, where it has one of its own. That tells where a core comes to rest. */
export const firstStage: Coupling = {
  ...optimization,
  async solve(context) {
    const { system, start } = context;
    if (!system.canBlend) return solve(context);
    await relaxAtoms(context);
    const soft = await predict(context);
    return { ...system.split(start), soft, iterations: 0 };
  },
};
