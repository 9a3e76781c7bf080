import { addScaled, dot, rescale, type LinearMap } from "@optatc/core";
import type { Objective } from "../models/objective.js";
import { indicesWhere } from "../models/resources.js";
import type { Linearization, Subproblem } from "../models/subproblem.js";
import type { State, System } from "../models/system.js";
import { CONTROL } from "../regions/decomposition.js";
import { MeanConditions } from "./mean.js";
import { EXACT, LONGEST_STEP, minimise, type NewtonSettings } from "./minimise.js";
import { hasSettled } from "./monitor.js";

/** Hessians are renewed once the state has moved by this much strain. */
const STALE = 1e-5;
/** After a step of more strain than this, the atoms are relaxed again by the globalised minimiser. */
const NONLINEAR = 5e-3;
const MAX_INNER_STEPS = 200;

/** One model seen as a map from its controls to its state. */
class Side {
  readonly problem: Subproblem;
  readonly state: Float64Array;
  private readonly controls: Int32Array;
  private readonly preconditioner: LinearMap;
  /** The multiplier λ of the model's equilibrium. Each solve corrects it, so loose solves lose nothing in the end. */
  readonly adjoint: Float64Array;
  hessian?: Linearization;

  constructor(problem: Subproblem, state: Float64Array, preconditioner: LinearMap) {
    const { roles, components } = problem.parts;
    this.problem = problem;
    this.state = state;
    this.controls = indicesWhere(
      problem.size,
      (entry) => entry % 3 < components && roles[(entry / 3) | 0] === CONTROL,
    );
    this.preconditioner = preconditioner;
    this.adjoint = new Float64Array(problem.size);
  }

  /** Solves with the Hessian's block of free nodes. */
  solve(forces: Float64Array, tolerance: number): Float64Array {
    return (this.hessian as Linearization).solve(this.problem.mask(forces.slice()), tolerance);
  }

  /** The Hessian times a field. */
  times(field: Float64Array): Float64Array {
    const out = new Float64Array(field.length);
    this.hessian?.apply(field, out);
    return out;
  }

  /** The change of state that a change of the controls causes. */
  extend(controls: Float64Array, tolerance: number): Float64Array {
    const change = rescale(this.solve(this.times(controls), tolerance), -1);
    addScaled(change, 1, controls);
    return change;
  }

  /** The adjoint of `extend`: forces on the state as forces on the controls, with the multiplier that carries them there. */
  retract(forces: Float64Array, tolerance: number): { onControls: Float64Array; multiplier: Float64Array } {
    const multiplier = this.solve(forces, tolerance);
    const left = this.times(multiplier);
    const onControls = new Float64Array(forces.length);
    for (const entry of this.controls) onControls[entry] = forces[entry] - left[entry];
    return { onControls, multiplier };
  }

  /** An approximate Newton step of the controls, given the forces on them. */
  precondition(forces: Float64Array): Float64Array {
    const [full, step] = [new Float64Array(forces.length), new Float64Array(forces.length)];
    this.preconditioner(forces, full);
    for (const entry of this.controls) step[entry] = full[entry];
    return step;
  }
}

type Pair = [Float64Array, Float64Array];

function both(compute: (side: 0 | 1) => Float64Array): Pair {
  return [compute(0), compute(1)];
}

function inner(a: Pair, b: Pair): number {
  return dot(a[0], b[0]) + dot(a[1], b[1]);
}

/** How far the two nested iterations of a Gauss–Newton step go. */
interface Tolerances {
  readonly controls: number;
  readonly states: number;
}

/** One Gauss–Newton step: Newton on both equilibria, then conjugate gradients on the controls. */
async function gaussNewton(
  sides: Side[],
  residuals: Pair,
  objective: Objective,
  means: MeanConditions,
  tolerance: Tolerances,
  { monitor }: NewtonSettings,
): Promise<Pair> {
  const differenceOf = ([atoms, continuum]: Pair): Float64Array => objective.difference({ atoms, continuum });
  const spread = (forces: Float64Array): Pair => {
    const { atoms, continuum } = objective.spread(forces);
    return [atoms, continuum];
  };
  const step = both((s) => rescale(sides[s].solve(residuals[s], tolerance.states), -1));
  const difference = differenceOf(both((s) => sides[s].state));
  addScaled(difference, 1, differenceOf(step));
  const pull = spread(means.forces(difference, true));
  const gradient = both((s) => {
    addScaled(pull[s], -1, sides[s].times(sides[s].adjoint));
    const { onControls, multiplier } = sides[s].retract(pull[s], tolerance.states);
    addScaled(sides[s].adjoint, 1, multiplier);
    return onControls;
  });

  let scaled = both((s) => sides[s].precondition(gradient[s]));
  const direction = both((s) => rescale(scaled[s].slice(), -1));
  const first = inner(gradient, scaled);
  for (
    let count = 0, size = first;
    count < MAX_INNER_STEPS && size > tolerance.controls ** 2 * first;
    count++
  ) {
    const change = both((s) => sides[s].extend(direction[s], tolerance.states));
    const moved = differenceOf(change);
    const forces = means.forces(moved, false);
    const length = -inner(gradient, direction) / dot(moved, forces);
    if (!(length > 0 && length < Infinity)) break;
    spread(forces).forEach((push, s) => {
      const { onControls, multiplier } = sides[s].retract(push, tolerance.states);
      addScaled(step[s], length, change[s]);
      addScaled(gradient[s], length, onControls);
      addScaled(sides[s].adjoint, length, multiplier);
    });
    // Polak and Ribière's form, because inexact solves make the operator vary a little from step to step.
    const overlap = inner(gradient, scaled);
    scaled = both((s) => sides[s].precondition(gradient[s]));
    const next = inner(gradient, scaled);
    direction.forEach((part, s) =>
      addScaled(rescale(part, Math.max(0, next - overlap) / size), -1, scaled[s]),
    );
    size = next;
    await monitor.breathe();
  }
  return step;
}

/**
 * The reduced-space solve: the controls are the unknowns, and both equilibria follow them. It moves `state` until
 * the strain left is `accuracy` times the mismatch per volume, and returns the number of steps.
 */
export async function solveReduced(
  system: System,
  objective: Objective,
  state: State,
  accuracy: number,
  settings: NewtonSettings,
): Promise<number> {
  const { solver, monitor, maxIterations } = settings;
  const sides = [
    new Side(system.atomistic, state.atoms, objective.preconditionAtoms),
    new Side(system.continuum, state.continuum, system.domain.precondition),
  ];
  const means = new MeanConditions(system, objective);
  const tolerance = means.areShifts ? { controls: 3e-2, states: 3e-2 } : { controls: 1e-8, states: 1e-11 };
  try {
    for (let iteration = 1, previous = 0, drift = Infinity; iteration <= maxIterations; iteration++) {
      const residuals = both((s) => sides[s].problem.residual(sides[s].state));
      for (const side of sides) {
        if (side.hessian && drift < STALE) continue;
        side.hessian?.dispose?.();
        side.hessian = await side.problem.linearize(side.state, solver);
      }
      const step = await gaussNewton(sides, residuals, objective, means, tolerance, settings);
      const strain = Math.max(...sides.map((side, s) => side.problem.parts.strain(step[s])));
      sides.forEach((side, s) => addScaled(side.state, Math.min(1, LONGEST_STEP / strain), step[s]));
      means.enforce(state);
      await monitor.step("coupling", strain);
      if (
        hasSettled(
          strain,
          previous,
          EXACT + (accuracy * objective.mismatch(state)) / Math.sqrt(objective.volume),
        )
      )
        return iteration;
      if (strain > NONLINEAR) await minimise(system.atomistic, state.atoms, 1e-6, monitor, "atoms");
      drift = drift < STALE ? drift + strain : strain;
      previous = strain;
    }
    return monitor.fail(`The coupling did not converge in ${maxIterations} steps`);
  } finally {
    for (const side of sides) side.hessian?.dispose?.();
  }
}
