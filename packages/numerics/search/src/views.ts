import type { Equilibrium, LinearMap } from "@optatc/core";
import { addScaled, dot } from "@optatc/linalg";

/** A field with its energy and gradient. */
export interface Evaluated {
  readonly field: Float64Array;
  readonly energy: number;
  readonly gradient: Float64Array;
}

/** The same energy with no symmetry imposed, since a path breaks that of its ends. Any `changes` replace its parts. */
export function unconstrained(problem: Equilibrium, changes: Partial<Equilibrium> = {}): Equilibrium {
  return {
    size: problem.size,
    evaluate: (field, residual) => problem.evaluate(field, residual),
    linearize: (field) => problem.linearize(field),
    precondition: problem.precondition,
    stiffness: problem.stiffness,
    strain: (step) => problem.strain(step),
    atoms: problem.atoms?.bind(problem),
    ...changes,
  };
}

/** The same energy for steps x with `normal` · x = 0: its preconditioner gives no others. */
export function onPlane(problem: Equilibrium, normal: Float64Array): Equilibrium {
  const lifted = new Float64Array(problem.size);
  problem.precondition(normal, lifted);
  const norm = dot(normal, lifted);
  return unconstrained(problem, {
    precondition(residual, out) {
      problem.precondition(residual, out);
      addScaled(out, -dot(normal, out) / norm, lifted);
    },
  });
}

/** The same energy with a spring to a field, whose stiffness is `tension` times `metric`. It serves descents, which need no Hessian. */
export function onSpring(
  problem: Equilibrium,
  anchor: Float64Array,
  metric: LinearMap,
  tension: number,
): Equilibrium {
  const pull = new Float64Array(problem.size);
  return unconstrained(problem, {
    evaluate(field, residual) {
      const [energy, stretch] = [problem.evaluate(field, residual), field.slice()];
      addScaled(stretch, -1, anchor);
      metric(stretch, pull);
      addScaled(residual, tension, pull);
      return energy + (tension * dot(stretch, pull)) / 2;
    },
  });
}

/** The same energy, which answers at no cost for the field that it saw last, at first that of `known`. */
export function remembering(problem: Equilibrium, known?: Evaluated): Equilibrium {
  let last = known;
  return unconstrained(problem, {
    evaluate(field, residual) {
      if (!last?.field.every((value, k) => value === field[k])) last = evaluated(problem, field.slice());
      residual.set(last.gradient);
      return last.energy;
    },
  });
}

/** Evaluates the energy at a field, which it keeps. */
export function evaluated(problem: Equilibrium, field: Float64Array): Evaluated {
  const gradient = new Float64Array(problem.size);
  return { field, energy: problem.evaluate(field, gradient), gradient };
}

/** The largest strain of the change from one field to another. */
export function strainBetween(problem: Equilibrium, from: Float64Array, to: Float64Array): number {
  const change = to.slice();
  addScaled(change, -1, from);
  return problem.strain(change);
}
