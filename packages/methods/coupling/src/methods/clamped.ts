import { firstGuess } from "../models/start.js";
import { FREE } from "../regions/decomposition.js";
import { equilibrate } from "../strategies/newton.js";
import type { Coupling } from "./coupling.js";

/** Atoms alone. Beyond the free ones, the displacement is zero, or a dislocation's elastic field. */
export const clamped: Coupling = {
  name: "clamped",
  tuning: () => ({ meshFactor: 4 }),
  rates(dimension, gamma) {
    const energyNorm = (dimension - 2 * gamma) / (2 * dimension);
    return { ...(energyNorm < 0 && { energyNorm, energy: 2 * energyNorm }), maxNorm: -gamma / dimension };
  },
  async solve(context) {
    const { system, start } = context;
    const { problem, atomSet } = system.cluster;
    const { atoms, continuum } = system.split(await firstGuess(system, context));
    const guess = system.split(start).atoms;
    for (const entry of problem.unknowns) atoms[entry] = guess[entry];
    const work = new Float64Array(problem.size);
    const rest = problem.evaluate(work.slice(), work);
    const iterations = await equilibrate(problem, atoms, context);
    const dof = atomSet.roles.filter((role) => role === FREE).length;
    return {
      atoms,
      continuum,
      iterations,
      dof,
      atomsAlone: true,
      energy: problem.evaluate(atoms, work) - rest,
      minimised: { problem, field: atoms },
    };
  },
};
