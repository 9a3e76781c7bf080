import type { LinearMap, SparseMatrix } from "@optatc/core";
import { threaded } from "@optatc/kernels";
import { addScaled, multiply, rescale } from "@optatc/linalg";
import { engage, hasSettled, LONGEST_STEP, minimise } from "@optatc/search";
import type { State } from "../models/nodes.js";
import type { Mismatch } from "../models/mismatch.js";
import { Scope, scoped } from "../models/scope.js";
import type { Subproblem } from "../models/subproblem.js";
import { anderson, type Iterate, accelerationFor } from "./accelerate.js";
import { MeanConditions } from "./mean.js";
import { EXACT, type NewtonSettings } from "./newton.js";
import { failTooNarrow } from "./too-narrow.js";
import { picking, Side } from "./side.js";

/** Hessians are renewed once the state has moved by this much strain. */
const STALE = 1e-5;
/** After a step of more strain than this, the atoms are relaxed again by the globalised minimiser. */
const NONLINEAR = 5e-3;
/**
 * From this accuracy on, any pair of equilibria serves whose mismatch is near the least. A soft mode hardly changes
 * the mismatch, so its last digits, which take nine tenths of the work, are left as the descent found them.
 */
export const ROUGH = 0.25;
/** After a step of less strain than this, the last Hessian restores equilibrium. */
const SLIGHT = 5e-4;
const MAX_INNER_STEPS = 200;
/** A coupling runs away once so many steps in a row had to be cut short, and all were longer than some earlier one. */
const RUNAWAY_STEPS = 6;
/** It goes in circles if as many long steps each had the length of the last but one, within this fraction. */
const REPEATED = 0.01;

const { combine, dot, scale } = threaded;

/** The two models that the reduced solve couples, on any mesh. */
export interface TwoModels {
  /** The atoms' equilibrium, with the controls held. */
  readonly atomistic: Subproblem;
  /** The continuum's equilibrium, with the controls held. */
  readonly continuum: Subproblem;
  /** The scalar Laplacian on the continuum's vertices. */
  readonly laplacian: SparseMatrix;
  /** The atoms on which a soft mode may live, if there may be one. */
  readonly softNodes?: Int32Array;
}

/** How far the two nested iterations of a Gauss–Newton step go. */
interface Tolerances {
  readonly controls: number;
  readonly states: number;
}

const LOOSE: Tolerances = { controls: 0.05, states: 0.15 };
/** Anderson's mixing needs each step to be nearly the same linear map of the forces. */
const STEADY: Tolerances = { controls: 0.02, states: 0.03 };
const TIGHT: Tolerances = { controls: 1e-3, states: 1e-2 };
/** An objective unlike the strain is preconditioned poorly, so a small gradient says less of the error. */
const UNLIKE: Tolerances = { controls: 1e-3, states: 1e-5 };
/** A penalty magnifies the error of the solves. */
const PENALISED: Tolerances = { controls: 1e-8, states: 1e-11 };

/** One Gauss–Newton step, left in each side's `step`: Newton on both equilibria, then conjugate gradients on the controls. */
async function gaussNewton(
  sides: Side[],
  residuals: Float64Array[],
  means: MeanConditions,
  tolerance: Tolerances,
  { monitor }: NewtonSettings,
): Promise<void> {
  const slopeAlong = (key: "scaled" | "change"): number =>
    sides.reduce((sum, side) => sum + dot(side.gradient, side[key]), 0);
  const differenceOf = ([atoms, continuum]: Float64Array[]): Float64Array => {
    combine(1, atoms, -1, continuum);
    return atoms;
  };
  const push = (length: number, forces: Float64Array): void =>
    sides.forEach((side, s) => side.push(s ? -length : length, forces, tolerance.states));

  push(
    1,
    means.forces(differenceOf(sides.map((side, s) => side.begin(residuals[s], tolerance.states))), true),
  );
  for (const side of sides) {
    side.precondition();
    scale(-1, side.scaled, side.direction);
  }
  const first = slopeAlong("scaled");
  for (
    let count = 0, size = first;
    count < MAX_INNER_STEPS && size > tolerance.controls ** 2 * first;
    count++
  ) {
    const moved = differenceOf(sides.map((side) => side.extend(tolerance.states)));
    const forces = means.forces(moved, false);
    const length = -slopeAlong("change") / dot(moved, forces);
    if (!Number.isFinite(length)) break;
    for (const side of sides) combine(1, side.step, length, side.change);
    push(length, forces);
    // Polak and Ribière's form, because inexact solves make the operator vary a little from step to step.
    const overlap = slopeAlong("scaled");
    for (const side of sides) side.precondition();
    const next = slopeAlong("scaled");
    for (const side of sides) combine(Math.max(0, next - overlap) / size, side.direction, -1, side.scaled);
    size = next;
    await monitor.breathe();
  }
}

/** Whether the last two steps have both failed to halve the shortest before them. */
function hasStalled(strains: readonly number[]): boolean {
  return strains.length > 3 && Math.min(...strains.slice(-2)) > Math.min(...strains.slice(0, -2)) / 2;
}

function runsAway(strains: readonly number[]): boolean {
  return (
    Math.min(...strains.slice(-RUNAWAY_STEPS)) >
    Math.max(LONGEST_STEP, Math.min(...strains.slice(0, -RUNAWAY_STEPS)))
  );
}

function goesInCircles(strains: readonly number[]): boolean {
  const repeats = (strain: number, k: number): boolean =>
    strain > NONLINEAR && Math.abs(strain - strains[k - 2]) < REPEATED * strain;
  return strains.length > RUNAWAY_STEPS && strains.map(repeats).slice(-RUNAWAY_STEPS).every(Boolean);
}

/**
 * The reduced-space solve: the controls are the unknowns, and both equilibria follow them. It moves `state` until
 * the strain left is `accuracy` times the largest mismatch, and returns the number of steps.
 */
export function solveReduced(
  { atomistic, continuum, laplacian, softNodes }: TwoModels,
  objective: Mismatch,
  state: State,
  accuracy: number,
  settings: NewtonSettings,
): Promise<number> {
  const { monitor, maxIterations, search = minimise } = settings;
  return scoped(async (scope) => {
    const { atoms, trace, preconditioners } = objective;
    for (const inverse of preconditioners) await engage(inverse, monitor, "coupling");
    const own = picking(scope, atoms, atomistic.size / 3);
    const sides = [
      new Side(scope, atomistic, state.atoms, preconditioners[0], own, atoms.length),
      new Side(scope, continuum, state.continuum, preconditioners[1], trace, atoms.length),
    ];
    const means = new MeanConditions(scope, atomistic, objective);
    const hessians = scope.own(new Scope());
    const iterates = (metric: LinearMap): Iterate[] => [
      { state: state.atoms, metric },
      {
        state: state.continuum,
        metric(step, out): void {
          multiply(laplacian, step, out, 3);
          rescale(out, continuum.parts.stiffness);
        },
      },
    ];
    let acceleration = accelerationFor(atomistic, iterates);
    let frozen = false;
    const isRough = accuracy >= ROUGH && acceleration.isExact;
    if (softNodes) await sides[0].deflate(softNodes, settings, scope);
    const strains: number[] = [];
    const usual = acceleration.isExact ? LOOSE : STEADY;
    const forStrain = softNodes && !isRough ? TIGHT : usual;
    let tolerance = !means.areShifts ? PENALISED : objective.isLikeStrain ? forStrain : UNLIKE;
    for (
      let iteration = 1, previous = 0, drift = Infinity, first = 0;
      iteration <= acceleration.limit(maxIterations);
      iteration++
    ) {
      const residuals = sides.map((side) => side.problem.residual(side.state));
      if (drift >= STALE && !frozen) {
        hessians.dispose();
        for (const side of sides) await side.linearize(settings, hessians);
      }
      await gaussNewton(sides, residuals, means, tolerance, settings);
      acceleration.improve(sides.map((side) => side.step));
      const strain = Math.max(...sides.map((side) => side.problem.parts.strain(side.step)));
      const before = objective.difference(state);
      for (const side of sides) addScaled(side.state, Math.min(1, LONGEST_STEP / strain), side.step);
      means.enforce(state);
      await monitor.step("coupling", strain);
      // The thinnest overlap leaves no mismatch at all; the first step then gives the scale of the modelling error.
      first ||= Math.min(strain, NONLINEAR);
      const mismatch = Math.max(objective.largestMismatch(state), first / 5);
      if (hasSettled(strain, previous, acceleration.target(EXACT + accuracy * mismatch))) {
        for (const side of sides) if (!side.problem.parts.standIn) side.restore(monitor);
        means.enforce(state);
        return iteration;
      }
      if (isRough && strain < SLIGHT && objective.changeSince(before, state) <= accuracy * mismatch) {
        const restored = sides.every((side) => side.restore(monitor));
        means.enforce(state);
        if (restored) return iteration;
      }
      if (strain > NONLINEAR) {
        await search(atomistic.equilibrium, state.atoms, acceleration.descent, monitor, "atoms");
        acceleration.restart();
      }
      strains.push(strain);
      if (runsAway(strains)) failTooNarrow(monitor);
      if (goesInCircles(strains)) failTooNarrow(monitor, "The coupling goes in circles");
      if (acceleration.isExact && tolerance === TIGHT && hasStalled(strains)) {
        // A rough table's Hessian jumps from state to state, and a soft mode magnifies that. One Hessian makes the steps smooth.
        frozen = true;
        acceleration = anderson(iterates((step, out) => sides[0].hessian?.apply(step, out)));
      }
      if (tolerance === LOOSE && iteration > 8 && strain > previous) tolerance = TIGHT;
      drift = drift < STALE ? drift + strain : strain;
      previous = strain;
    }
    return failTooNarrow(
      monitor,
      `The coupling did not converge in ${maxIterations} steps`,
      "Try a larger r_core, or more solver.max_iterations",
    );
  });
}
