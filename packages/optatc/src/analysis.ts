import type { Indicators, NewtonSystem, Solution, Vector3 } from "@optatc/core";
import * as coupling from "@optatc/coupling";
import type { LinearisationOptions, Marks, ReducedHessian, Resolution, System } from "@optatc/coupling";
import type { VectorField } from "@optatc/defects";
import { rules } from "@optatc/experiment";
import * as studies from "@optatc/studies";
import { completed } from "./library.js";
import { SOLUTION, SOLUTION_OR_FIELD } from "./rules.js";

const { anything, checkArguments, numbers, objectOf } = rules;

const SYSTEM: rules.Rule = (value) => (Object(value).atomistic ? undefined : "what discretise returns");
const NUMBERS: rules.Rule = (value) => (Symbol.iterator in Object(value) ? undefined : "a list of numbers");
const MARKS = objectOf<Marks>({ elements: NUMBERS, atoms: NUMBERS });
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

/** Estimates the strain error of each element and atom from the forces that a solution leaves. With a reference, it adds the true errors. */
export function errorIndicators(solution: Solution, reference?: Solution | VectorField): Indicators {
  checkArguments({
    solution: [SOLUTION, solution],
    ...(reference && { reference: [SOLUTION_OR_FIELD, reference] }),
  });
  return coupling.errorIndicators(solution, reference);
}

/** The options that solve a problem again, with the marked elements of a solution halved and its marked atoms taken into the core. */
export function refine(solution: Solution, marks: Marks): Resolution {
  checkArguments({ solution: [SOLUTION, solution], marks: [MARKS, marks] });
  return coupling.refine(solution, marks);
}
