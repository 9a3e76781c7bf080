import type { Solution } from "@optatc/core";
import type { Crystal } from "@optatc/lattice";
import type { PlacedDefect } from "./point/edit.js";

/** How many more host atoms the crystal has with these defects than without them. */
export function hostsGained({ species }: Crystal, defects: readonly PlacedDefect[]): number {
  return defects.reduce(
    (sum, { added, removed }) =>
      sum + added.filter((atom) => atom.species === species).length - removed.length,
    0,
  );
}

/**
 * The energies that follow from the excess energy of some defects: that with them, less that of the same sites without.
 * A host atom comes from the perfect crystal, and a foreign atom has chemical potential 0.
 */
export function formationEnergies(
  crystal: Crystal,
  defects: readonly PlacedDefect[],
  excessEnergy: number,
  energyPerAtom: number,
): Pick<Solution, "excessEnergy" | "formationEnergy"> {
  return { excessEnergy, formationEnergy: excessEnergy - hostsGained(crystal, defects) * energyPerAtom };
}
