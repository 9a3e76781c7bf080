import type { Equilibrium, Monitor } from "@optatc/core";
import { addScaled, dot, rescale } from "@optatc/linalg";
import { engage } from "./monitor.js";

/** No step strains a bond more than this, so that atoms stay in their basin. */
export const LONGEST_STEP = 0.06;
/** More secants than this save no force calls on any defect that was tried. */
export const MEMORY = 10;
/** Ten times what the softest case, a split edge dislocation, takes. */
const MAX_STEPS = 3000;
/** Energies that differ by less than this fraction are told apart by their slopes. */
const NOISE = 1e-11;
/** So are those of a step of less strain than this: a dislocation's far elements magnify the rounding of their density. */
const TINY = 2e-5;

/** A step, the change of the gradient over it, and their product. */
export interface Secant {
  readonly step: Float64Array;
  readonly change: Float64Array;
  readonly curvature: number;
}

/** The L-BFGS direction, with `scale` times the preconditioner as the first inverse Hessian. */
export function descent(
  problem: Equilibrium,
  gradient: Float64Array,
  secants: readonly Secant[],
  scale: number,
): Float64Array {
  const work = gradient.slice();
  const shares = secants.map(() => 0);
  for (let k = secants.length - 1; k >= 0; k--) {
    shares[k] = dot(secants[k].step, work) / secants[k].curvature;
    addScaled(work, -shares[k], secants[k].change);
  }
  const direction = new Float64Array(work.length);
  problem.symmetrise?.(work);
  problem.precondition(work, direction);
  problem.symmetrise?.(direction);
  rescale(direction, -scale);
  secants.forEach(({ step, change, curvature }, k) =>
    addScaled(direction, -shares[k] - dot(change, direction) / curvature, step),
  );
  return direction;
}

/**
 * Moves `u` downhill by preconditioned L-BFGS until the strain of a step is under `tolerance`. It needs no
 * positive Hessian, which an unrelaxed interstitial lacks. Returns the energy.
 * @param isFarEnough - Ends the descent early.
 */
export async function minimise(
  problem: Equilibrium,
  u: Float64Array,
  tolerance: number,
  monitor: Monitor,
  stage: string,
  isFarEnough?: (u: Float64Array) => boolean,
): Promise<number> {
  await engage(problem.precondition, monitor, stage);
  let gradient: Float64Array = new Float64Array(u.length);
  let next: Float64Array = new Float64Array(u.length);
  let energy = problem.evaluate(u, gradient);
  const trial = u.slice();
  const secants: Secant[] = [];
  let scale = 1 / problem.stiffness;
  for (let count = 0; count < MAX_STEPS; count++) {
    const direction = descent(problem, gradient, secants, scale);
    const strain = problem.strain(direction);
    const slope = dot(direction, gradient);
    if (strain === 0) return energy;
    await monitor.step(stage, strain);
    if (strain < tolerance) return energy;
    let length = Math.min(1, LONGEST_STEP / strain);
    let accepted = false;
    for (let tries = 0; tries < 12 && slope < 0 && !accepted; tries++) {
      trial.set(u);
      addScaled(trial, length, direction);
      const reached = problem.evaluate(trial, next);
      const slopeThere = dot(direction, next);
      const isBlurred = strain < TINY || reached <= energy + NOISE * Math.abs(energy);
      accepted = reached <= energy + 1e-4 * length * slope || (isBlurred && slopeThere < -0.9 * slope);
      if (accepted) energy = reached;
      else length *= slopeThere > 0 ? Math.max(0.1, Math.min(0.7, slope / (slope - slopeThere))) : 0.3;
    }
    if (!accepted) {
      // A table that jumps at its cutoff can block the way down. Newton's method, which follows, needs no energy.
      if (secants.splice(0).length === 0) return energy;
      continue;
    }
    u.set(trial);
    if (isFarEnough?.(u)) return energy;
    const change = next.slice();
    addScaled(change, -1, gradient);
    const curvature = length * dot(direction, change);
    if (curvature > 0) {
      if (secants.push({ step: rescale(direction, length), change, curvature }) > MEMORY) secants.shift();
      scale = 1 / problem.stiffness;
    } else {
      secants.length = 0;
      scale *= 3;
    }
    [gradient, next] = [next, gradient];
  }
  return monitor.fail(`The ${stage} stage did not converge in ${MAX_STEPS} steps`);
}
