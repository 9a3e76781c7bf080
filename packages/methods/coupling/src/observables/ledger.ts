import { minimise } from "@optatc/search";
import type { CoupledState } from "../methods/coupling.js";
import type { State } from "../models/nodes.js";
import type { System } from "../models/system.js";
import type { NewtonSettings } from "../strategies/newton.js";
import { sourcesOfBlend, type KanzakiSources } from "./kanzaki.js";
import { excessByWork, sourcesByForces } from "./work.js";

/** An energy is quadratic in the error of the state, so this much strain changes it by under 1e-8 eV. */
const ENERGY_STRAIN = 1e-5;

/** What measuring may need of the solve that it follows. */
export interface MeasureSettings extends NewtonSettings {
  /** Runs the method on another system of the same mesh. */
  solveOther(system: System, start: Float64Array): Promise<State>;
}

/** How a coupled state gets an energy. All are measured from the same sites with no defect, at rest. */
export interface Ledger {
  /** The energy of the method's solution. */
  excess(system: System, state: CoupledState): number;
  /** The same in the form that `relax` gives it, so that errors cancel in a difference. */
  comparable(system: System, state: CoupledState, settings: MeasureSettings): Promise<number>;
  /** A minimum near a blended field, by the cheapest way that has the method's order of error, and its energy. */
  relax(
    system: System,
    start: Float64Array,
    settings: MeasureSettings,
  ): Promise<{ state: State; energy: number }>;
  /** The Kanzaki forces of a state. */
  sources(system: System, state: State): KanzakiSources;
}

async function blendedExcess(
  system: System,
  field: Float64Array,
  { monitor, search = minimise }: NewtonSettings,
): Promise<number> {
  const energy = await search(system.blended.equilibrium, field, ENERGY_STRAIN, monitor, "interaction");
  return energy - system.restEnergy + system.cluster.unrelaxedEnergy;
}

/** With site energies: the blended energy, unless the method has one of its own. */
const byBlend: Ledger = {
  excess: (system, state) =>
    system.cluster.unrelaxedEnergy +
    (state.energy ??
      system.blended.evaluate(system.merge(state), new Float64Array(system.nodes.size)) - system.restEnergy),
  comparable: (system, state, settings) => blendedExcess(system, system.merge(state), settings),
  async relax(system, field, settings) {
    const energy = await blendedExcess(system, field, { ...settings, search: minimise });
    return { state: system.split(field), energy };
  },
  sources: (system, state) => sourcesOfBlend(system, system.merge(state)),
};

/** With total energies and forces alone: the work that they do. */
const byWork: Ledger = {
  excess: (system, state) => (state.energy === undefined ? excessByWork : byBlend.excess)(system, state),
  comparable: async (system, state) => excessByWork(system, state),
  async relax(system, start, { solveOther }) {
    const state = await solveOther(system, start);
    return { state, energy: excessByWork(system, state) };
  },
  sources: sourcesByForces,
};

/** The ledger that suits whoever gives a system's forces. */
export function ledgerOf({ canBlend }: System): Ledger {
  return canBlend ? byBlend : byWork;
}
