import type { NewtonSystem, Solution, Vector3 } from "@optatc/core";
import * as coupling from "@optatc/coupling";
import type { LinearisationOptions, ReducedHessian, System } from "@optatc/coupling";
import type { VectorField } from "@optatc/defects";
import { rules } from "@optatc/experiment";
import * as studies from "@optatc/studies";
import { completed } from "./library.js";
import { SOLUTION, SOLUTION_OR_FIELD } from "./rules.js";

const { anything, checkArguments, numbers, objectOf } = rules;

const SYSTEM: rules.Rule = (value) => (Object(value).atomistic ? undefined : "what discretise returns");
const OPTIONS = objectOf<LinearisationOptions>({ state: anything, objective: anything, solver: anything });

function checked(
  system: System,
  options: LinearisationOptions,
): ReturnType<typeof completed<LinearisationOptions>> {
  checkArguments({ system: [SYSTEM, system], options: [OPTIONS, options] });
  return completed(options);
}

/** The paper's saddle-point system at a state, by default at rest, with zero multipliers. */
export function newtonSystem(system: System, options: LinearisationOptions = {}): NewtonSystem {
  return coupling.newtonSystem(system, checked(system, options));
}

/** The objective's Hessian in the controls, as an operator. It holds until the system is linearised again or disposed of. */
export async function reducedHessian(
  system: System,
  options: LinearisationOptions = {},
): Promise<ReducedHessian> {
  return coupling.reducedHessian(system, checked(system, options));
}

/** The cosine of the least angle between the two models' control spaces, in the objective's inner product, to 1e-5. */
export async function stabilityConstant(system: System, options: LinearisationOptions = {}): Promise<number> {
  return coupling.stabilityConstant(system, checked(system, options));
}

/** The strain errors of a solution against another of the same problem, by any method, or against a displacement. */
export function errorBetween(solution: Solution, reference: Solution | VectorField): studies.Difference {
  checkArguments({ solution: [SOLUTION, solution], reference: [SOLUTION_OR_FIELD, reference] });
  return studies.errorBetween(solution, reference);
}

/**
 * The displacement of the site nearest to a position in the uniformly deformed perfect crystal, with any far field.
 * Nothing if the site is vacant, or lies beyond the atoms of a corrected cell or a slab.
 */
export function displacementAt(solution: Solution, position: readonly number[]): Vector3 | undefined {
  checkArguments({ solution: [SOLUTION, solution], position: [numbers, position] });
  return studies.displacementAt(solution, position);
}
