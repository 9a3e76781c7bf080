import {
  InputError,
  type CouplingObjective,
  type LinearMap,
  type LinearSolver,
  type NewtonSystem,
} from "@optatc/core";
import { addScaled, rescale } from "@optatc/linalg";
import { modelsOf } from "../methods/optimization.js";
import type { State } from "../models/nodes.js";
import { Objective } from "../models/objective.js";
import type { System } from "../models/system.js";
import { CONTROL } from "../regions/decomposition.js";
import { Lagrangian } from "../strategies/lagrangian.js";
import { controlSpaces } from "./controls.js";
import { leastAngleCosine } from "./least-angle.js";

/** Where and how the paper's problem is linearised. */
export interface LinearisationOptions {
  /** The two models' displacements. Default: zero. */
  readonly state?: State;
  /** The norm of the difference on the overlap. Default: the paper's. */
  readonly objective?: CouplingObjective;
  /** Solves with each model's Hessian. Default: `solvers.auto`. */
  readonly solver?: LinearSolver;
}

/** The objective's Gauss–Newton Hessian in the controls, with both models kept in equilibrium. */
export interface ReducedHessian {
  /** The number of controls, in the order of the blocks `atom controls` and `continuum controls`. */
  readonly size: number;
  /** How many of them are the atoms'. */
  readonly atomControls: number;
  /** Multiplies by it, at the cost of two solves with each model. A shift of an atomistic region gives zero. */
  readonly apply: LinearMap;
}

type Complete = LinearisationOptions & { readonly solver: LinearSolver };

function partsOf(system: System, { state, objective }: LinearisationOptions): [Objective, State] {
  const { atomistic, continuum } = system;
  if (!atomistic.parts.roles.includes(CONTROL))
    throw new InputError(
      "The atoms fill the whole body, so there is nothing to couple. Use a smaller core radius.",
    );
  if (state && (state.atoms?.length !== atomistic.size || state.continuum?.length !== continuum.size))
    throw new InputError(
      `The state is not of this system. It needs ${atomistic.size} numbers in atoms, and ${continuum.size} in continuum.`,
    );
  return [new Objective(system, objective), state ?? system.split(new Float64Array(system.nodes.size))];
}

/** The paper's saddle-point system at a state, with zero multipliers. */
export function newtonSystem(system: System, options: LinearisationOptions): NewtonSystem {
  return new Lagrangian(system, ...partsOf(system, options)).linearize();
}

/** The reduced Hessian at a state. It holds until the system is disposed of, or is linearised again. */
export async function reducedHessian(system: System, options: Complete): Promise<ReducedHessian> {
  const { spaces, weigh } = await controlSpaces(
    modelsOf(system),
    ...partsOf(system, options),
    options.solver,
    system.resources,
  );
  const [atoms, continuum] = spaces;
  const atomControls = atoms.entries.length;
  return {
    size: atomControls + continuum.entries.length,
    atomControls,
    apply(controls, out) {
      const difference = atoms.extend(controls.subarray(0, atomControls));
      addScaled(difference, -1, continuum.extend(controls.subarray(atomControls)));
      const forces = weigh(difference);
      out.set(atoms.pull(forces));
      out.set(rescale(continuum.pull(forces), -1), atomControls);
    },
  };
}

/** The cosine of the least angle between the two models' control spaces at a state. */
export async function stabilityConstant(system: System, options: Complete): Promise<number> {
  return leastAngleCosine(modelsOf(system), ...partsOf(system, options), options.solver);
}
