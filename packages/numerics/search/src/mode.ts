import type { Equilibrium, Monitor } from "@optatc/core";
import { addScaled, dot, rescale } from "@optatc/linalg";

/** A mode is good enough once turning it further would lower its curvature by about this share. */
const SETTLED = 0.05;
/** A hop's mode takes 1 to 4 turns, and a dislocation's up to 15. */
const MAX_TURNS = 40;

/** A direction of unit length in the norm of P, the matrix that the preconditioner inverts. */
export interface Mode {
  /** The direction v. */
  readonly direction: Float64Array;
  /** P v. Unlike v it is confined to the core, so it can be carried to another size. */
  readonly push: Float64Array;
  /** The Hessian times v. */
  readonly force: Float64Array;
  /** v · `force`. */
  readonly curvature: number;
}

/** The mode that a push gives, on the assumption that it is exact and has this curvature. It costs no force call. */
export function assumedMode(problem: Equilibrium, given: Float64Array, curvature: number): Mode {
  const [push, direction] = [given.slice(), new Float64Array(problem.size)];
  problem.precondition(push, direction);
  const scale = 1 / Math.sqrt(dot(push, direction));
  rescale(direction, scale);
  return { direction, push: rescale(push, scale), force: rescale(push.slice(), curvature), curvature };
}

/**
 * Turns a mode towards the Hessian's lowest at a field, by preconditioned conjugate gradients on the Rayleigh
 * quotient. Each turn takes one product with the Hessian.
 * @param flat - A curvature that is not below minus this share of the stiffness is settled as if it were that.
 */
export async function lowestMode(
  problem: Equilibrium,
  field: Float64Array,
  start: Mode,
  monitor: Monitor,
  flat = 1e-12,
): Promise<Mode> {
  const apply = problem.linearize(field);
  const blank = (): Float64Array => new Float64Array(problem.size);
  const mode = { direction: start.direction.slice(), push: start.push.slice(), force: blank() };
  const turn = { direction: blank(), push: blank(), force: blank() };
  const scaled = blank();
  apply(mode.direction, mode.force);
  let curvature = dot(mode.direction, mode.force);
  for (let count = 0, before = Infinity, length = 0; count < MAX_TURNS; count++) {
    const residual = mode.force.slice();
    addScaled(residual, -curvature, mode.push);
    problem.precondition(residual, scaled);
    const size = dot(residual, scaled);
    if (!(size > SETTLED * problem.stiffness * Math.max(-curvature, flat * problem.stiffness))) break;
    addScaled(rescale(turn.direction, (length * size) / before), -1, scaled);
    addScaled(rescale(turn.push, (length * size) / before), -1, residual);
    const overlap = dot(turn.direction, mode.push);
    for (const key of ["direction", "push"] as const) addScaled(turn[key], -overlap, mode[key]);
    length = Math.sqrt(dot(turn.direction, turn.push));
    for (const key of ["direction", "push"] as const) rescale(turn[key], 1 / length);
    apply(turn.direction, turn.force);
    const angle =
      Math.atan2(-2 * dot(turn.direction, mode.force), dot(turn.direction, turn.force) - curvature) / 2;
    for (const key of ["direction", "push", "force"] as const)
      addScaled(rescale(mode[key], Math.cos(angle)), Math.sin(angle), turn[key]);
    curvature = dot(mode.direction, mode.force);
    before = size;
    await monitor.breathe();
  }
  return { ...mode, curvature };
}
