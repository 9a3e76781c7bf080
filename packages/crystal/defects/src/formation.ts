import type { Solution } from "@optatc/core";
import { motifOf, type Crystal } from "@optatc/lattice";
import type { PlacedDefect } from "./point/edit.js";

/** Where the atoms that some defects add come from, and where those that they remove go. */
interface Account {
  /** How many come from the perfect crystal. */
  readonly fromCrystal: number;
  /** The energy of the others at their chemical potentials. */
  readonly energy: number;
  /** The species among those that have none. */
  readonly missing: readonly number[];
}

function accountOf(crystal: Crystal, defects: readonly PlacedDefect[]): Account {
  const hosts = motifOf(crystal).map(({ species }) => species);
  const gained = new Map(hosts.map((species) => [species, 0]));
  const gain = (species: number, count: number): unknown =>
    gained.set(species, (gained.get(species) ?? 0) + count);
  for (const { added, removed } of defects) {
    for (const { species } of added) gain(species, 1);
    for (const { index } of removed) gain(hosts[index], -1);
  }
  const given = crystal.chemicalPotentials ?? [];
  const kinds = [...new Set(hosts)];
  const total = kinds.reduce((sum, species) => sum + (gained.get(species) ?? 0), 0);
  // Host atoms in the crystal's own proportions can come from the crystal, as an element's always do.
  const isStoichiometric = kinds.every(
    (species) =>
      (gained.get(species) ?? 0) * hosts.length === total * hosts.filter((host) => host === species).length,
  );
  const fromCrystal = isStoichiometric && kinds.some((species) => given[species] === undefined);
  const others = [...gained].filter(
    ([species, count]) => count !== 0 && !(fromCrystal && kinds.includes(species)),
  );
  return {
    fromCrystal: fromCrystal ? total : 0,
    energy: others.reduce((sum, [species, count]) => sum + count * (given[species] ?? 0), 0),
    missing:
      kinds.length > 1
        ? others.map(([species]) => species).filter((species) => given[species] === undefined)
        : [],
  };
}

/** How many atoms the formation energy of these defects takes from the perfect crystal, whose energy changes with strain. */
export function hostsGained(crystal: Crystal, defects: readonly PlacedDefect[]): number {
  return accountOf(crystal, defects).fromCrystal;
}

/**
 * The energies that follow from the excess energy of some defects: that with them, less that of the same sites without.
 * Each atom that they add or remove counts at its chemical potential. In an element that defaults to the crystal's
 * energy for the host, and to 0 for a solute. In a compound it has no default.
 */
export function formationEnergies(
  crystal: Crystal,
  defects: readonly PlacedDefect[],
  excessEnergy: number,
  energyPerAtom: number,
): Pick<Solution, "excessEnergy" | "formationEnergy" | "missingChemicalPotentials"> {
  const { fromCrystal, energy, missing } = accountOf(crystal, defects);
  if (missing.length === 0)
    return { excessEnergy, formationEnergy: excessEnergy - fromCrystal * energyPerAtom - energy };
  const names = missing.map((species) => crystal.potential.species?.[species] ?? "X");
  return { excessEnergy, missingChemicalPotentials: names };
}
