// Computes the requests of images.ts, and compares their answers.
import { ConvergenceError, InputError } from "@optatc/core";
import { createDislocation } from "@optatc/defects";
import { auto as solver } from "@optatc/solvers";
import { barrier, study } from "@optatc/studies";
import { crystalOf, type Request } from "./images.js";

/** An energy with its estimate, or the reason why there is none. */
export type Answer =
  { readonly value: number; readonly error: number; readonly stable: boolean } | { readonly refusal: string };

/** Computes a request: a barrier, an excess energy or a core energy. */
export async function answerOf({ host, defects, line, final, glides, options }: Request): Promise<Answer> {
  const crystal = crystalOf(host);
  const { method = line ? "optimization" : "auto", ...rest } = options ?? {};
  try {
    const problem = { crystal, defects, dislocation: line && createDislocation(crystal, line) };
    if (final ?? glides) {
      const { energy, errorEstimate = NaN } = await barrier(problem, { ...rest, solver, method, final });
      return { value: energy, error: errorEstimate, stable: true };
    }
    const { runs } = await study(problem, { ...rest, solver, methods: [method], target: "energy" });
    const { solution, energyErrorEstimate, coreEnergyErrorEstimate } = runs[runs.length - 1];
    const value = solution.excessEnergy ?? solution.coreEnergy ?? NaN;
    return { value, error: coreEnergyErrorEstimate ?? energyErrorEstimate ?? NaN, stable: solution.stable };
  } catch (error) {
    if (error instanceof InputError || error instanceof ConvergenceError) return { refusal: error.message };
    throw error;
  }
}

/** Whether two answers are energies that agree within their estimates, of states that are both minima or both not. */
export function agree(one: Answer, other: Answer): boolean {
  return (
    "value" in one &&
    "value" in other &&
    one.stable === other.stable &&
    Math.abs(one.value - other.value) <= one.error + other.error
  );
}
