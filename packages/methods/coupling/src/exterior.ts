import { densityOf } from "@optatc/cauchy-born";
import { InputError, type Exterior } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import { roundingTerm, withBudgets } from "@optatc/estimates";
import { errorsOnMesh } from "./accuracy/compare.js";
import { measureErrors } from "./accuracy/errors.js";
import { budgetsOf } from "./accuracy/estimate.js";
import { targetOf, type Target } from "./accuracy/target.js";
import { ACCURACY, growth } from "./accuracy/tolerance.js";
import { couple } from "./couple.js";
import type { Coupling } from "./methods/coupling.js";
import { resolveMethod } from "./methods/index.js";
import { firstStage, optimization } from "./methods/optimization.js";
import { fieldOf } from "./observables/field.js";
import type { Resolution, SolverOptions } from "./options.js";
import { Layout } from "./regions/layout.js";
import { quadraticRates } from "./regions/order.js";
import { checkSize, grade } from "./regions/sizes.js";

/** How a coupling is discretised and solved, at whichever R_core. */
export interface CouplingOptions extends Omit<Resolution, "coreRadius">, SolverOptions {
  /** The error that the sizes are to be chosen for. */
  readonly tolerance?: number;
  /** What the tolerance bounds. Default: the energy with point defects, else the strain. A dislocation's energy is that of its core. */
  readonly target?: Target;
}

/** The exterior of a mesh of Cauchy-Born elements, joined to the atoms by a coupling method. Its size is R_core. */
export function meshExterior(
  reference: Reference,
  choice: string | Coupling | undefined,
  options: CouplingOptions,
): Exterior {
  const { tolerance } = options;
  const method = resolveMethod(choice);
  const layout = new Layout(reference);
  const { decay, order } = grade(layout, { ...options, coreRadius: undefined });
  if (order === 2 && method !== optimization && method !== firstStage)
    throw new InputError(
      `method.order = 2 is for the method optimization alone. Use order = 1 with ${method.name}.`,
    );
  const linear = method.rates?.(reference.crystal.lattice.dimension, decay) ?? {};
  const rates = order === 2 ? quadraticRates(layout, linear) : linear;
  const target = targetOf(reference, options.target);
  const plan =
    tolerance === undefined ? undefined : growth(layout, method, { ...options, tolerance }, rates, target);
  return {
    name: method.name,
    sizeOption: "coreRadius",
    continues: reference.demands.valleys,
    rates,
    target,
    precision: () => roundingTerm(densityOf(reference.crystal).energyPerAtom).size,
    check(coreRadius) {
      grade(layout, { ...options, coreRadius });
      checkSize(layout, { ...options, coreRadius });
    },
    couple(coreRadius) {
      const sized = {
        ...options,
        ...plan?.economy(coreRadius),
        coreRadius,
        forTolerance: plan !== undefined,
        forStrain: plan !== undefined && target === "strain",
      };
      return couple(reference, method, sized, plan && ACCURACY);
    },
    nextSize: (runs) => plan?.next(runs),
    estimate(solution, earlier) {
      // A region too wide for the lattice correction gives a worse energy than the one before it.
      const wasCorrected = earlier.at(-1)?.solution.latticeCorrection !== undefined;
      if (plan && wasCorrected && solution.latticeCorrection === undefined) return undefined;
      const own = budgetsOf(solution, earlier, rates);
      return withBudgets({ solution }, { ...own, ...reference.energyProbe.budgets(solution, own.energy) });
    },
    errors(solution, finer) {
      if (reference.exact) return measureErrors(fieldOf(solution), reference.exact);
      return finer && errorsOnMesh(solution, finer);
    },
  };
}
