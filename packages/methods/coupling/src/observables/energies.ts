import { allNumbers, type Values } from "@optatc/core";
import { formationEnergies, type Reference } from "@optatc/defects";
import { relaxationVolume } from "@optatc/material";
import type { CoupledState } from "../methods/coupling.js";
import type { System } from "../models/system.js";
import { CoupledKanzaki } from "./kanzaki.js";
import { ledgerOf, type MeasureSettings } from "./ledger.js";
import { alone, partsOf } from "./parts.js";

/** The quantities of a solution. */
export type Energies = Values<"run">;

type Measure = (system: System, state: CoupledState, settings: MeasureSettings) => Promise<Energies>;

/** One set of Kanzaki forces serves defects that lie within this many atomistic radii of each other. */
export const CLOSE = 1.5;

/** The energies and the dipole of the defects: what they add to the same crystal without them. */
const ofDefects: Measure = async (system, state, settings) => {
  const { layout, region } = system.decomposition;
  const { defects, isAtRest } = system;
  const { unrelaxedEnergy } = system.cluster;
  const ledger = ledgerOf(system);
  const kanzaki =
    isAtRest && !state.atomsAlone ? new CoupledKanzaki(system, ledger.sources(system, state)) : undefined;
  const corrected = state.energy === undefined;
  let correction =
    corrected && layout.spread < CLOSE * region.radius
      ? await kanzaki?.correction(settings.monitor)
      : undefined;

  // A crystal that is not at rest stores far more energy than the defects do, so both sides of the difference are
  // stationary points of the same energy.
  const { energy: background, unrelaxed } = isAtRest
    ? { energy: 0, unrelaxed: 0 }
    : (await alone(system, [], settings)).result;
  const together = isAtRest
    ? ledger.excess(system, state)
    : (await ledger.comparable(system, state, settings)) - background;
  let interactionEnergy: number | undefined;
  if (defects.length > 1 && corrected) {
    let [singles, corrections] = [0, 0];
    for (const single of await partsOf(system, state, settings, correction !== undefined)) {
      singles += single.energy - background;
      corrections += single.correction ?? NaN;
    }
    if (correction === undefined || Number.isNaN(corrections)) {
      // Like is compared with like, so that the errors of the mesh around each defect cancel.
      interactionEnergy = (await ledger.comparable(system, state, settings)) - background - singles;
      if (!Number.isNaN(corrections)) correction = singles + corrections + interactionEnergy - together;
    } else interactionEnergy = together + correction - singles - corrections;
  }
  const excess = together + (correction ?? 0);
  const dipoleTensor = kanzaki?.dipole();
  return {
    relaxationEnergy: excess - (unrelaxedEnergy - unrelaxed),
    ...formationEnergies(layout.crystal, defects, excess, system.domain.density.energyPerAtom),
    ...(correction !== undefined && { latticeCorrection: correction }),
    ...(interactionEnergy !== undefined && { interactionEnergy, bindingEnergy: -interactionEnergy }),
    ...(dipoleTensor && { dipoleTensor, relaxationVolume: relaxationVolume(layout.crystal, dipoleTensor) }),
  };
};

const MEASURES: Record<Reference["energy"], Measure> = {
  defects: ofDefects,
  whole: async (system, state) => ({
    relaxationEnergy: ledgerOf(system).excess(system, state) - system.cluster.unrelaxedEnergy,
  }),
  none: async () => ({}),
};

/** The energies that the reference configuration asks for. */
export async function energiesOf(
  system: System,
  state: CoupledState,
  settings: MeasureSettings,
): Promise<Energies> {
  const { energy, energyProbe } = system.reference;
  const { coreRadius, purpose } = system.decomposition;
  const energies = await MEASURES[energy](system, state, settings);
  return allNumbers(
    { ...energies, ...energyProbe.measure(energies, coreRadius, purpose.forStrain) },
    settings.monitor,
  );
}
