import type { Equilibrium, Monitor } from "@optatc/core";
import { addScaled, dot, rescale } from "@optatc/linalg";
import { descent, LONGEST_STEP, MEMORY, minimise, type Secant } from "./minimise.js";
import { lowestMode, type Mode } from "./mode.js";
import { evaluated, onPlane, remembering, strainBetween } from "./views.js";

/** The mode is found again after this much strain, over which a hop's curvature changes by about a tenth. */
const DRIFT = 0.03;
/** It is also found again after this many steps without progress. */
const PATIENCE = 5;
/** Forces that are noisy or jump stop all progress. Below this strain, what is left is under 1e-7 eV. */
const NOISY = 3e-5;
/** Ten times what a dislocation takes. */
const MAX_STEPS = 500;
/** A climb in turns takes up to ten of them. */
const MOST_TURNS = 30;
/** A turn goes no further than this strain, a tenth of the width of Tersoff's cutoff. It is halved twice where the ridge is lost. */
const FIRST_LEASH = 0.01;

/** Where a climb ended. */
export interface Top {
  readonly energy: number;
  readonly mode: Mode;
}

/**
 * Moves `field` to the saddle next to it, until the strain of a step is under `tolerance`. It returns nothing if it
 * meets no negative curvature or does not converge.
 *
 * For any v of negative curvature, the Hessian H of a first-order saddle is positive on the plane Hv · x = 0, and does
 * not couple that plane to v. So each step is Newton's along v and L-BFGS's in the plane, and v need not be exact.
 * @param start - A guess of the mode. If its curvature is negative, it may show that no step is needed.
 */
export async function climb(
  problem: Equilibrium,
  field: Float64Array,
  start: Mode,
  tolerance: number,
  monitor: Monitor,
  stage: string,
): Promise<Top | undefined> {
  let { energy, gradient } = evaluated(problem, field);
  let mode = start;
  let plane = onPlane(problem, mode.push);
  let secants: Secant[] = [];
  const steps = (): { across: Float64Array; whole: Float64Array } => {
    const across = descent(plane, gradient, secants, 1 / problem.stiffness);
    const whole = across.slice();
    addScaled(whole, -dot(mode.direction, gradient) / mode.curvature, mode.direction);
    return { across, whole };
  };
  if (mode.curvature < 0 && problem.strain(steps().whole) < tolerance) return { energy, mode };

  let closest: { field: Float64Array; mode: Mode } | undefined;
  for (let count = 0, drift = Infinity, best = Infinity, idle = 0; count < MAX_STEPS; count++) {
    if (drift > DRIFT || idle % PATIENCE === PATIENCE - 1) {
      mode = await lowestMode(problem, field, mode, monitor);
      if (!(mode.curvature < 0)) break;
      plane = onPlane(problem, mode.force);
      secants = secants.flatMap((secant) => intoPlane(secant, mode));
      drift = 0;
    }
    const { across, whole } = steps();
    const strain = problem.strain(whole);
    await monitor.step(stage, strain);
    [best, idle] = strain < best ? [strain, 0] : [best, idle + 1];
    if (strain < tolerance || (strain < NOISY && idle > 2 * PATIENCE)) return { energy, mode };
    if (idle === 0) closest = { field: field.slice(), mode };
    if (idle > 3 * PATIENCE && best > NOISY) break;
    const length = Math.min(1, LONGEST_STEP / strain);
    addScaled(field, length, whole);
    drift += length * strain;
    const change = rescale(gradient, -1);
    ({ energy, gradient } = evaluated(problem, field));
    addScaled(change, 1, gradient);
    // After a step that was mostly along the mode, the change tells more of the mode's error than of the plane.
    if (problem.strain(across) < 0.3 * strain) continue;
    const curvature = length * dot(across, change);
    if (curvature <= 0) secants = [];
    else secants = [...secants, { step: rescale(across, length), change, curvature }].slice(-MEMORY);
  }
  if (!closest) return undefined;
  field.set(closest.field);
  return climbInTurns(remembering(problem), field, closest.mode, tolerance, monitor, stage);
}

/**
 * Descends in the plane before each step along the mode. That takes several times the force calls, but its line
 * search copes with bonds far stiffer than the perfect crystal's, as those within a sharp cutoff are.
 */
async function climbInTurns(
  problem: Equilibrium,
  field: Float64Array,
  start: Mode,
  tolerance: number,
  monitor: Monitor,
  stage: string,
): Promise<Top | undefined> {
  const ridge = field.slice();
  for (let count = 0, mode = start, leash = FIRST_LEASH; count < MOST_TURNS; count++) {
    // The plane leaves a curved ridge, and a long descent in it would slide down the flank.
    const origin = field.slice();
    const isFar = (): boolean => strainBetween(problem, origin, field) > leash;
    await minimise(onPlane(problem, mode.force), field, tolerance, monitor, stage, isFar);
    const turned = await lowestMode(problem, field, mode, monitor);
    if (!(turned.curvature < 0)) {
      if (leash < FIRST_LEASH / 3) return undefined;
      field.set(ridge);
      leash /= 2;
      continue;
    }
    mode = turned;
    ridge.set(field);
    const { energy, gradient } = evaluated(problem, field);
    const step = rescale(mode.direction.slice(), -dot(mode.direction, gradient) / mode.curvature);
    const strain = problem.strain(step);
    if (strain < tolerance && !isFar()) return { energy, mode };
    addScaled(field, Math.min(1, leash / strain), step);
  }
  return undefined;
}

/** A secant with its step moved along a mode into that mode's plane, unless its curvature is then lost. */
function intoPlane({ step, change }: Secant, { direction, force, curvature }: Mode): Secant[] {
  addScaled(step, -dot(force, step) / curvature, direction);
  const product = dot(step, change);
  return product > 0 ? [{ step, change, curvature: product }] : [];
}
