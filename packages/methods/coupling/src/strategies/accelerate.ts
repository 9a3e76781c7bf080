import type { LinearMap } from "@optatc/core";
import { Anderson } from "@optatc/search";
import type { Subproblem } from "../models/subproblem.js";

/** With a stand-in for the Hessian, an iteration may take this many times the steps of Newton's method. */
const PATIENCE = 4;
/** With a stand-in, the last step leaves about its own strain. This much changes an energy by under 1e-7 eV. */
const ENOUGH = 2e-5;

/** From this strain on the forces are nearly linear, and the calls of a descent are better spent on the coupled problem. */
const LINEAR = 1e-3;

/** One field of an iteration, and how its steps are measured. */
export interface Iterate {
  /** The field. */
  readonly state: Float64Array;
  /** A matrix like its Hessian. */
  readonly metric: LinearMap;
}

/** What a Newton-like iteration does differently if its Hessian is only a stand-in. */
export interface Acceleration {
  /** Whether the Hessian is exact, so that a step lands on equilibrium. */
  readonly isExact: boolean;
  /** The strain at which a descent hands over to the iteration. */
  readonly descent: number;
  /** Improves, in place, the steps that are about to be added to the fields. */
  improve(steps: readonly Float64Array[]): void;
  /** Tells it that something else has moved the fields. */
  restart(): void;
  /** The strain of a step at which to stop, given that for an exact Hessian. */
  target(exact: number): number;
  /** The most steps, given that for an exact Hessian. */
  limit(exact: number): number;
}

const NONE: Acceleration = {
  isExact: true,
  descent: 1e-6,
  improve() {},
  restart() {},
  target: (exact) => exact,
  limit: (exact) => exact,
};

/** Anderson's acceleration of some fields, for a Hessian that is only near the true one. `precision` is the least strain that the forces resolve. */
export function anderson(fields: readonly Iterate[], precision = 0): Acceleration {
  const ends = fields.map((_, k) => fields.slice(0, k + 1).reduce((sum, { state }) => sum + state.length, 0));
  const piece = (whole: Float64Array, k: number): Float64Array => whole.subarray(ends[k - 1] ?? 0, ends[k]);
  const joined = (pieces: readonly Float64Array[]): Float64Array => {
    const whole = new Float64Array(ends[ends.length - 1]);
    pieces.forEach((values, k) => piece(whole, k).set(values));
    return whole;
  };
  const mixer = new Anderson((step, out) =>
    fields.forEach(({ metric }, k) => metric(piece(step, k), piece(out, k))),
  );
  return {
    isExact: false,
    descent: Math.max(precision, LINEAR),
    improve(steps) {
      const better = mixer.accelerate(joined(fields.map(({ state }) => state)), joined(steps));
      steps.forEach((step, k) => step.set(piece(better, k)));
    },
    restart: () => mixer.forget(),
    target: (exact) => Math.max(precision, Math.min(exact, ENOUGH)),
    limit: (exact) => PATIENCE * exact,
  };
}

/** Anderson's acceleration of some fields if the atoms' Hessian is a stand-in, and else nothing. */
export function accelerationFor(
  { parts: { standIn } }: Subproblem,
  iterates: (metric: LinearMap) => readonly Iterate[],
): Acceleration {
  return standIn ? anderson(iterates(standIn.metric), standIn.precision) : NONE;
}
