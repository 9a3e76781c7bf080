import { relaxationVolume } from "@optatc/material";
import type { CoupledState } from "../methods/coupling.js";
import { System } from "../models/system.js";
import { firstGuess } from "../models/start.js";
import type { Solution } from "../solution.js";
import { minimise, type NewtonSettings } from "../strategies/minimise.js";
import { KanzakiForces } from "./kanzaki.js";

/** The energies of a {@link Solution}. */
export type Energies = Pick<
  Solution,
  | "relaxationEnergy"
  | "formationEnergy"
  | "latticeCorrection"
  | "interactionEnergy"
  | "dipoleTensor"
  | "relaxationVolume"
>;

/** An energy is quadratic in the error of the state, so this much strain changes it by under 1e-8 eV. */
const ENERGY_STRAIN = 1e-5;

/** The least blended energy, from the unrelaxed perfect crystal, and its field. */
async function blendedMinimum(
  system: System,
  field: Float64Array,
  { monitor }: NewtonSettings,
): Promise<number> {
  return (
    (await minimise(system.blended, field, ENERGY_STRAIN, monitor, "interaction")) -
    system.restEnergy +
    system.unrelaxedEnergy
  );
}

/** The energy and lattice correction of the crystal with no defect or just one, on the same mesh. */
async function alone(
  whole: System,
  only: number | undefined,
  settings: NewtonSettings,
): Promise<{ energy: number; correction?: number }> {
  const { defects, isUnloaded } = whole.domain.decomposition.layout;
  whole.atomisticModel.release();
  const system = new System(whole.domain, only === undefined ? [] : [defects[only]]);
  try {
    const field = await firstGuess(system, settings.solver);
    const energy = await blendedMinimum(system, field, settings);
    return {
      energy,
      correction: isUnloaded ? new KanzakiForces(system, field).correction(only) : undefined,
    };
  } finally {
    system.resources.dispose();
  }
}

/** The energies and the dipole of a solution. */
export async function energiesOf(
  system: System,
  state: CoupledState,
  settings: NewtonSettings,
): Promise<Energies> {
  const { layout, region } = system.domain.decomposition;
  const { defects, crystal, isUnloaded } = layout;
  const field = system.merge(state);
  let plain =
    state.energy ?? system.blended.evaluate(field, new Float64Array(field.length)) - system.restEnergy;
  // The energy of a whole body depends on how its boundary is counted, so only its defects get one.
  if (defects.length === 0) return layout.body ? {} : { relaxationEnergy: plain };
  const kanzaki = isUnloaded && state.dof === undefined ? new KanzakiForces(system, field) : undefined;
  const corrected = state.energy === undefined;
  // One set of Kanzaki forces serves only defects that lie close together.
  let correction = corrected && layout.spread < 1.5 * region.radius ? kanzaki?.correction() : undefined;

  // Under a load, the crystal without the defects stores energy too, and that is not theirs.
  // It is far larger than theirs, so both sides of the difference are minima of the same blended energy.
  let background = 0;
  if (!isUnloaded) {
    background = (await alone(system, undefined, settings)).energy;
    plain = (await blendedMinimum(system, field, settings)) - system.unrelaxedEnergy;
  }
  let interactionEnergy: number | undefined;
  if (defects.length > 1 && corrected) {
    let [singles, corrections] = [0, 0];
    for (let k = 0; k < defects.length; k++) {
      const single = await alone(system, k, settings);
      singles += single.energy - background;
      corrections += single.correction ?? NaN;
    }
    const together = plain + system.unrelaxedEnergy - background;
    if (correction === undefined || Number.isNaN(corrections)) {
      // Like is compared with like, so that the errors of the mesh around each defect cancel.
      interactionEnergy = (await blendedMinimum(system, field.slice(), settings)) - background - singles;
      if (!Number.isNaN(corrections)) correction = singles + corrections + interactionEnergy - together;
    } else interactionEnergy = together + correction - singles - corrections;
  }
  const relaxationEnergy = plain + (correction ?? 0) - background;
  const dipoleTensor = kanzaki?.dipole();
  return {
    relaxationEnergy,
    formationEnergy: system.unrelaxedEnergy + relaxationEnergy,
    ...(correction !== undefined && { latticeCorrection: correction }),
    ...(interactionEnergy !== undefined && { interactionEnergy }),
    ...(dipoleTensor && { dipoleTensor, relaxationVolume: relaxationVolume(crystal, dipoleTensor) }),
  };
}
