import type { CouplingObjective, Inverse, Preconditioner, Slopes, Solution } from "@optatc/core";
import type { State } from "../models/nodes.js";
import type { Subproblem } from "../models/subproblem.js";
import type { System } from "../models/system.js";
import type { SolverOptions } from "../options.js";
import type { Tuning } from "../regions/decomposition.js";
import type { NewtonSettings } from "../strategies/newton.js";
import { minimise } from "@optatc/search";

/** What a coupling method is given. */
export interface CouplingContext extends NewtonSettings {
  /** Whether `search` seeks a saddle. @internal */
  readonly saddle?: boolean;
  /** Both models, on the shared regions and mesh. */
  readonly system: System;
  /** A first guess, as a blended field with the prescribed values in place. The method may overwrite it. */
  readonly start: Float64Array;
  /** The user's `solver.strategy`. */
  readonly strategy: "auto" | "one-shot" | "reduced";
  /** The user's `method.objective`, to pass on to an `Objective`. */
  readonly objective?: CouplingObjective;
  /** The user's `solver.preconditioner`. The system's own inverses apply it already. */
  readonly preconditioner?: Preconditioner;
  /** What the paper's method is to add to its solution. @internal */
  readonly wanted?: Pick<SolverOptions, "keepSystem" | "stabilityConstant">;
  /** The share of the modelling error that may be left as iteration error. */
  readonly accuracy: number;
}

/** What a coupling method returns. */
export interface CoupledState extends State {
  /** The number of steps of the method's own iteration. */
  readonly iterations: number;
  /** ‖∇Iuᵃ − ∇uᶜ‖, for a method whose two models differ on the overlap. */
  readonly mismatch?: number;
  /** The method's own relaxation energy. Default: the blended energy with the lattice correction. */
  readonly energy?: number;
  /** The number of degrees of freedom, which is only reported. Default: all atoms and free vertices. */
  readonly dof?: number;
  /** Whether the continuum was left at rest. Then no model of it is built, and there is no dipole. Default: it was solved for. */
  readonly atomsAlone?: boolean;
  /** The free atoms nearer than this to a centre feel the true forces. Default: all of them. */
  readonly exactWithin?: number;
  /** The energy whose Hessian decides stability, with the state as its field. Default: the blended one. */
  readonly minimised?: { readonly problem: Subproblem; readonly field: Float64Array };
  /** What was `wanted`. @internal */
  readonly findings?: Pick<Solution, "newtonSystem" | "stabilityConstant" | "stabilityConstantErrorEstimate">;
  /** A preconditioner of the blended energy that sees its soft modes, and whether it holds a free glide. @internal */
  readonly soft?: { readonly precondition: Inverse; readonly isHeld: boolean };
}

/** A way to couple atoms to a continuum. */
export interface Coupling {
  /** The name shown in results. */
  readonly name: string;
  /** The method's best mesh and blending function in d dimensions. */
  tuning?(dimension: number): Tuning;
  /** The slopes that theory predicts in d dimensions, for a strain that decays like r^(−γ). */
  rates?(dimension: number, gamma: number): Slopes;
  /** Solves, or throws a `ConvergenceError`. */
  solve(context: CouplingContext): Promise<CoupledState>;
}

/** The slopes of a method whose error is that of the P1 elements: the paper's conjecture. */
export function optimalRates(dimension: number, gamma: number): Slopes {
  const energyNorm = (dimension - 2 - 2 * gamma) / (2 * dimension);
  const maxNorm = -(1 + gamma) / dimension;
  return 2 * gamma > dimension ? { energyNorm, maxNorm, energy: 2 * energyNorm } : { maxNorm };
}

/** Relaxes the atoms of `start` roughly, with the controls held. It gets the cheap model past the nonlinear stage. */
export async function relaxAtoms({
  system,
  start,
  monitor,
  search = minimise,
}: CouplingContext): Promise<void> {
  const { atoms } = system.split(start);
  await search(system.atomistic.equilibrium, atoms, 2e-3, monitor, "atoms");
  system.nodeOf.forEach((node, atom) => start.set(atoms.subarray(3 * atom, 3 * atom + 3), 3 * node));
}
