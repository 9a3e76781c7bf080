import { engineOf } from "@optatc/atomistic";
import type { ErrorBudget, Run } from "@optatc/core";
import type { SolverOptions } from "@optatc/coupling";
import type { Problem, Reference } from "@optatc/defects";
import { sumOf, TABLE_SMOOTHING } from "@optatc/estimates";
import { toolsOf, type SearchOptions } from "./states/list.js";

/** The parts alone get this share of a tolerance between them. */
const SHARE = 0.1;
/** The tolerance of each part alone where the whole has sizes and no tolerance, and the loosest otherwise. */
const LOOSEST = 1e-4;

/** Computes a problem of point defects to a tolerance, and returns its last run. */
export type Solver = (
  problem: Problem,
  options: SolverOptions & SearchOptions & { tolerance: number },
) => Promise<Run>;

/** The excess energy of some parts, each alone in the crystal, with its error. They are solved by the fastest method. */
export async function solveParts(
  crystal: Problem["crystal"],
  parts: readonly Problem[],
  options: SolverOptions & SearchOptions & { readonly tolerance?: number },
  solveAlone: Solver,
): Promise<{ energy: number; budget: ErrorBudget; warnings: string[] }> {
  // A part gets the starts that the whole gets, and no more, or it could end lower for that reason alone.
  const { followSoftMode, search = 0 } = options;
  const tolerance = Math.max(
    Math.min(LOOSEST, (SHARE * (options.tolerance ?? Infinity)) / parts.length),
    2 * engineOf(crystal.potential).noise,
  );
  let apart = 0;
  const errors: ErrorBudget[] = [];
  const warnings: string[] = [];
  for (const part of parts) {
    const run = await solveAlone(part, { ...toolsOf(options), followSoftMode, search, tolerance });
    const { solution, errorBudget } = run;
    apart += solution.excessEnergy ?? NaN;
    // The size of the whole does nothing for the error of a part.
    errors.push(
      (errorBudget?.energy ?? [{ name: "region", size: Infinity }]).map(({ name, size }) => ({
        name: name === TABLE_SMOOTHING ? name : "parts alone",
        size,
      })),
    );
    const name = `The ${part.defects?.[0].kind} alone in the crystal, which the binding energy is measured from`;
    warnings.push(...solution.warnings.map((warning) => `${name}: ${warning}`));
    if (!solution.stable)
      warnings.push(`${name}, is not known to be a minimum. Follow its soft mode (--follow-soft-mode).`);
    else if (!search && solution.states?.some(({ stable }) => !stable))
      warnings.push(
        `${name}, starts on a saddle. It may fall into another state there than where it is bound. Start from a stable form, or add --search.`,
      );
  }
  return { energy: apart, budget: sumOf(...errors), warnings };
}

/**
 * A reference whose solutions have a binding energy, if it names `parts` to measure one from. Each is solved first,
 * so that the estimate of the binding energy holds their errors too.
 */
export async function withBinding(
  reference: Reference,
  options: SolverOptions & SearchOptions & { readonly tolerance?: number },
  solveAlone: Solver,
): Promise<Reference> {
  const parts = reference.parts();
  if (parts.length === 0) return reference;
  const apart = await solveParts(reference.crystal, parts, options, solveAlone);
  return {
    ...reference,
    probes: [...reference.probes, () => ({ warnings: apart.warnings })],
    energyProbe: {
      target: "bindingEnergy",
      obstacle: () => undefined,
      measure: ({ excessEnergy = NaN }) => ({ bindingEnergy: apart.energy - excessEnergy }),
      budgets: (_, energy) => ({ bindingEnergy: energy && sumOf(energy, apart.budget) }),
    },
  };
}
