import { InputError } from "@optatc/core";
import type { Subproblem } from "../models/subproblem.js";
import type { System } from "../models/system.js";
import { equilibrate } from "../strategies/newton.js";
import {
  optimalRates,
  relaxAtoms,
  type CoupledState,
  type Coupling,
  type CouplingContext,
} from "./coupling.js";

/** The least distance from a centre at which a blending function is positive. */
export function blendStart(system: System, blend: Float64Array): number {
  return system.decomposition.distances.reduce(
    (least, distance, v) => (blend[v] > 0 ? Math.min(least, distance) : least),
    Infinity,
  );
}

async function minimiseBlend(problem: Subproblem, context: CouplingContext): Promise<CoupledState> {
  const { system, start: field } = context;
  const { blend, region, layout } = system.decomposition;
  await relaxAtoms(context);
  const iterations = await equilibrate(problem, field, context);
  const energy = problem.evaluate(field, new Float64Array(problem.size)) - system.restEnergy;
  return {
    ...system.split(field),
    iterations,
    energy,
    exactWithin: blendStart(system, blend) - region.reach - 2 * layout.motifRadius,
    minimised: { problem, field },
  };
}

/** The blended quasicontinuum energy Σ (1 − β) V + ∫ β W. Its ghost forces fall only as the blend widens. */
export const bqce: Coupling = {
  name: "bqce",
  tuning: (dimension) => ({
    blendWidth: 0.9,
    // Truncation need only fall as fast as the ghost forces' error, R_a^(d/2 − 2).
    outerRadius: (radius, gamma) =>
      2 * gamma > dimension ? 8 * radius ** Math.max(1, (4 - dimension) / (2 * gamma - dimension)) : Infinity,
  }),
  rates(dimension, gamma) {
    const energyNorm = Math.max(
      (dimension - 4) / (2 * dimension),
      optimalRates(dimension, gamma).energyNorm ?? 0,
    );
    return energyNorm < 0
      ? { energyNorm, maxNorm: -Math.min(2, 1 + gamma) / dimension, energy: 2 * energyNorm }
      : {};
  },
  solve(context) {
    const { system } = context;
    if (system.decomposition.sites.perCell > 1) {
      throw new InputError(
        `bqce is not defined for ${system.mesh.lattice.name}, which has several atoms in a cell: its ghost forces on their shifts do not fade as the blend widens. Use bgfc, which corrects them.`,
      );
    }
    return minimiseBlend(system.uncorrected(), context);
  },
};

/** Blended ghost-force correction: the same energy, less its ghost forces in the unrelaxed state as a dead load. */
export const bgfc: Coupling = {
  name: "bgfc",
  tuning: () => ({ blendWidth: 0.3 }),
  rates: optimalRates,
  solve: (context) => minimiseBlend(context.system.blended, context),
};
