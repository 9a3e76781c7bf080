import { addScaled, dot, rescale, type LinearMap } from "@optatc/core";
import type { Objective } from "../models/objective.js";
import { indicesWhere } from "../models/resources.js";
import type { Linearization, Subproblem } from "../models/subproblem.js";
import type { State, System } from "../models/system.js";
import { CONTROL, FREE } from "../regions/decomposition.js";
import { MeanConditions } from "./mean.js";
import { EXACT, LONGEST_STEP, minimise, type NewtonSettings } from "./minimise.js";
import { hasSettled } from "./monitor.js";

/** Hessians are renewed once the state has moved by this much strain. */
const STALE = 1e-5;
/** After a step of more strain than this, the atoms are relaxed again by the globalised minimiser. */
const NONLINEAR = 5e-3;
/** After a correction of this strain, an equilibrium holds to about a hundredth of it. */
const RESTORED = 1e-6;
const MAX_INNER_STEPS = 200;

/**
 * One model seen as a map from its controls to its state. Directions and gradients are kept as whole fields: the
 * preconditioner's own smooth extension of the controls is then the first guess of theirs, so loose solves suffice.
 */
class Side {
  readonly problem: Subproblem;
  readonly state: Float64Array;
  /** The multiplier λ of the model's equilibrium. Each solve corrects it, so loose solves lose nothing in the end. */
  readonly adjoint: Float64Array;
  hessian?: Linearization;
  private readonly preconditioner: LinearMap;
  /** The entries that are neither controls nor free. */
  private readonly held: Int32Array;
  private readonly work: Float64Array;

  constructor(problem: Subproblem, state: Float64Array, preconditioner: LinearMap) {
    const { roles, components } = problem.parts;
    this.problem = problem;
    this.state = state;
    this.held = indicesWhere(
      problem.size,
      (entry) => entry % 3 >= components || ![FREE, CONTROL].includes(roles[(entry / 3) | 0]),
    );
    this.preconditioner = preconditioner;
    this.adjoint = new Float64Array(problem.size);
    this.work = new Float64Array(problem.size);
  }

  /** Solves with the Hessian's block of free nodes. */
  solve(forces: Float64Array, tolerance: number): Float64Array {
    this.work.set(forces);
    return (this.hessian as Linearization).solve(this.problem.mask(this.work), tolerance);
  }

  /** The Hessian times a field, until the next call of any method. */
  times(field: Float64Array): Float64Array {
    this.hessian?.apply(field, this.work);
    return this.work;
  }

  /** The change of state that the controls of `direction` cause. */
  extend(direction: Float64Array, tolerance: number): Float64Array {
    const change = rescale(this.solve(this.times(direction), tolerance), -1);
    addScaled(change, 1, direction);
    return change;
  }

  /** The adjoint of `extend`: moves the forces on the free nodes to the controls, and adds to λ what does that. */
  retract(forces: Float64Array, tolerance: number): void {
    const multiplier = this.solve(forces, tolerance);
    addScaled(this.adjoint, 1, multiplier);
    addScaled(forces, -1, this.times(multiplier));
    for (const entry of this.held) forces[entry] = 0;
  }

  /** Removes the forces that loose solves have left on the free nodes. */
  restore(): void {
    for (let count = 0, strain = Infinity; count < 4 && strain > RESTORED; count++) {
      const step = this.solve(this.problem.residual(this.state), 1e-2);
      addScaled(this.state, -1, step);
      strain = this.problem.parts.strain(step);
    }
  }

  /** An approximate Newton step, given the forces on the controls. */
  precondition(forces: Float64Array): Float64Array {
    const step = new Float64Array(forces.length);
    this.preconditioner(forces, step);
    for (const entry of this.held) step[entry] = 0;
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

const LOOSE: Tolerances = { controls: 0.05, states: 0.15 };
const TIGHT: Tolerances = { controls: 1e-3, states: 1e-2 };
/** A penalty magnifies the error of the solves. */
const PENALISED: Tolerances = { controls: 1e-8, states: 1e-11 };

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
  const gradient = spread(means.forces(difference, true));
  sides.forEach((side, s) => {
    addScaled(gradient[s], -1, side.times(side.adjoint));
    side.retract(gradient[s], tolerance.states);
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
    const length = -inner(gradient, change) / dot(moved, forces);
    if (!Number.isFinite(length)) break;
    spread(forces).forEach((push, s) => {
      addScaled(step[s], length, change[s]);
      addScaled(gradient[s], length, push);
      sides[s].retract(gradient[s], tolerance.states);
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
 * the strain left is `accuracy` times the largest mismatch, and returns the number of steps.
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
  // The glide of an edge component is so soft a mode that loose inner solves never see it.
  const { slip, problem } = system.domain.decomposition.layout;
  const glides = slip !== 0 || (problem.dislocation?.cores.length ?? 0) > 1;
  let tolerance = !means.areShifts ? PENALISED : glides ? TIGHT : LOOSE;
  try {
    for (
      let iteration = 1, previous = 0, drift = Infinity, first = 0;
      iteration <= maxIterations;
      iteration++
    ) {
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
      // The thinnest overlap leaves no mismatch at all; the first step then gives the scale of the modelling error.
      first ||= Math.min(strain, NONLINEAR);
      const scale = Math.max(objective.largestMismatch(state), first / 5);
      if (hasSettled(strain, previous, EXACT + accuracy * scale)) {
        for (const side of sides) side.restore();
        means.enforce(state);
        return iteration;
      }
      if (strain > NONLINEAR) await minimise(system.atomistic, state.atoms, 1e-6, monitor, "atoms");
      if (tolerance === LOOSE && iteration > 8 && strain > previous) tolerance = TIGHT;
      drift = drift < STALE ? drift + strain : strain;
      previous = strain;
    }
    return monitor.fail(`The coupling did not converge in ${maxIterations} steps`);
  } finally {
    for (const side of sides) side.hessian?.dispose?.();
  }
}
