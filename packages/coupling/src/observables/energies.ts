import type { Solution } from "@optatc/core";
import { formationEnergies, type PlacedDefect, type Reference } from "@optatc/defects";
import { relaxationVolume } from "@optatc/material";
import { minimise } from "@optatc/search";
import type { CoupledState } from "../methods/coupling.js";
import { firstGuess } from "../models/start.js";
import type { System } from "../models/system.js";
import type { NewtonSettings } from "../strategies/newton.js";
import { KanzakiForces } from "./kanzaki.js";

/** The energies of a {@link Solution}. */
export type Energies = Pick<
  Solution,
  | "relaxationEnergy"
  | "formationEnergy"
  | "excessEnergy"
  | "latticeCorrection"
  | "interactionEnergy"
  | "dipoleTensor"
  | "relaxationVolume"
>;

type Measure = (system: System, state: CoupledState, settings: NewtonSettings) => Promise<Energies>;

/** An energy is quadratic in the error of the state, so this much strain changes it by under 1e-8 eV. */
const ENERGY_STRAIN = 1e-5;
/** One set of Kanzaki forces serves defects that lie within this many atomistic radii of each other. */
const CLOSE = 1.5;

/** Moves `field` to the stationary point of the blended energy, and returns that energy from the unrelaxed perfect crystal. */
async function blendedExcess(
  system: System,
  field: Float64Array,
  { monitor, search = minimise }: NewtonSettings,
): Promise<number> {
  const energy = await search(system.blended.equilibrium, field, ENERGY_STRAIN, monitor, "interaction");
  return energy - system.restEnergy + system.cluster.unrelaxedEnergy;
}

/** The excess energy and lattice correction with only some of the defects, on the same mesh. */
function alone(
  whole: System,
  defects: readonly PlacedDefect[],
  settings: NewtonSettings,
): Promise<{ energy: number; correction?: number }> {
  return whole.withDefects(defects, async (system) => {
    const field = await firstGuess(system, settings);
    const energy = await blendedExcess(system, field, { ...settings, search: minimise });
    return {
      energy,
      correction: system.isAtRest ? new KanzakiForces(system, field).correction() : undefined,
    };
  });
}

/** The method's own relaxation energy, or else the blended one. */
function relaxationOf(system: System, state: CoupledState): number {
  return (
    state.energy ??
    system.blended.evaluate(system.merge(state), new Float64Array(system.nodes.size)) - system.restEnergy
  );
}

/** The energies and the dipole of the defects: what they add to the same crystal without them. */
const ofDefects: Measure = async (system, state, settings) => {
  const { layout, region } = system.decomposition;
  const { defects, isAtRest } = system;
  const { unrelaxedEnergy } = system.cluster;
  const field = system.merge(state);
  const kanzaki = isAtRest && !state.atomsAlone ? new KanzakiForces(system, field) : undefined;
  const corrected = state.energy === undefined;
  let correction = corrected && layout.spread < CLOSE * region.radius ? kanzaki?.correction() : undefined;

  // A crystal that is not at rest stores far more energy than the defects do, so both sides of the difference are
  // stationary points of the same blended energy.
  const background = isAtRest ? 0 : (await alone(system, [], settings)).energy;
  const together = isAtRest
    ? relaxationOf(system, state) + unrelaxedEnergy
    : (await blendedExcess(system, field, settings)) - background;
  let interactionEnergy: number | undefined;
  if (defects.length > 1 && corrected) {
    let [singles, corrections] = [0, 0];
    for (const defect of defects) {
      const single = await alone(system, [defect], settings);
      singles += single.energy - background;
      corrections += single.correction ?? NaN;
    }
    if (correction === undefined || Number.isNaN(corrections)) {
      // Like is compared with like, so that the errors of the mesh around each defect cancel.
      interactionEnergy = (await blendedExcess(system, field.slice(), settings)) - background - singles;
      if (!Number.isNaN(corrections)) correction = singles + corrections + interactionEnergy - together;
    } else interactionEnergy = together + correction - singles - corrections;
  }
  const excess = together + (correction ?? 0);
  const dipoleTensor = kanzaki?.dipole();
  return {
    relaxationEnergy: excess - unrelaxedEnergy,
    ...formationEnergies(layout.crystal, defects, excess, system.domain.energyPerAtom),
    ...(correction !== undefined && { latticeCorrection: correction }),
    ...(interactionEnergy !== undefined && { interactionEnergy }),
    ...(dipoleTensor && { dipoleTensor, relaxationVolume: relaxationVolume(layout.crystal, dipoleTensor) }),
  };
};

const MEASURES: Record<Reference["energy"], Measure> = {
  defects: ofDefects,
  whole: async (system, state) => ({ relaxationEnergy: relaxationOf(system, state) }),
  none: async () => ({}),
};

/** The energies that the reference configuration asks for. */
export function energiesOf(system: System, state: CoupledState, settings: NewtonSettings): Promise<Energies> {
  return MEASURES[system.reference.energy](system, state, settings);
}
