import type { Solution, State } from "@optatc/core";
import type { SolverOptions } from "@optatc/coupling";

/** Two states are one if their energies differ by less than this share, or than this much. The errors of a search are a tenth of either. */
const SAME_ENERGY = { share: 1e-4, least: 3e-4 };

/** The start that the request describes. */
export const AS_GIVEN = "as given";

/** The option that looks for lower states. */
export interface SearchOptions {
  /** Also relax this many perturbed starts, which are seeded. The answer is the lowest minimum. Default: 0, or 2 for a loop of up to 20 atoms and for a small cluster in the bulk that is led off a saddle. */
  readonly search?: number;
}

/** The energy by which a solution's state is listed: the first that it has of its formation, excess, core and relaxation energies. */
export function energyOf({ formationEnergy, excessEnergy, coreEnergy, relaxationEnergy }: Solution): number {
  return formationEnergy ?? excessEnergy ?? coreEnergy ?? relaxationEnergy ?? NaN;
}

/** The first state of each energy, lowest first. */
export function distinct<T extends State>(states: readonly T[]): T[] {
  const same = (one: State, other: State): boolean =>
    one.stable === other.stable &&
    Math.abs(one.energy - other.energy) <=
      Math.max(SAME_ENERGY.least, SAME_ENERGY.share * Math.abs(one.energy));
  return states
    .filter((state, k) => !states.slice(0, k).some((other) => same(other, state)))
    .sort((one, other) => one.energy - other.energy);
}

/** The states above the lowest of a list, moved together with it to a better value of its energy. */
export function above([lowest, ...others]: readonly State[], energy: number): State[] {
  return others.map((state) => ({ ...state, energy: state.energy + energy - lowest.energy }));
}

/** The options that say how to compute, and nothing of what. A search for states takes only these from the user. */
export function toolsOf({
  solver,
  preconditioner,
  threads,
  onProgress,
  signal,
}: SolverOptions): SolverOptions {
  return { solver, preconditioner, threads, onProgress, signal };
}
