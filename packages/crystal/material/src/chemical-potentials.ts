import { elementOf, InputError, speciesIndex } from "@optatc/core";
import { instability } from "@optatc/harmonic";
import type { Crystal } from "@optatc/lattice";
import { rankStructures } from "./stress-free.js";

function bulkEnergy({ potential }: Crystal, species: number, name: string): number {
  const ranked = potential.shells === undefined ? rankStructures(potential, species) : [];
  const best = ranked.find(({ crystal }) => instability(crystal) === undefined);
  if (best) return best.energy;
  throw new InputError(
    `crystal.chemical_potentials.${name} is "bulk", but no common crystal of ${name} is stable under ${potential.name}. Give a number.`,
  );
}

/** The chemical potential of each of the potential's species that has one. */
export function resolveChemicalPotentials(
  crystal: Crystal,
  given: Readonly<Record<string, number | "bulk">>,
): (number | undefined)[] {
  const { potential } = crystal;
  const names = potential.species ?? [crystal.element ?? "X"];
  const values: (number | undefined)[] = names.map(() => undefined);
  for (const [name, value] of Object.entries(given)) {
    const key = `crystal.chemical_potentials.${name}`;
    if (value !== "bulk" && !Number.isFinite(value))
      throw new InputError(`${key} is ${String(value)}. Give an energy, or "bulk".`);
    if (!names.some((known) => known.toLowerCase() === name.toLowerCase())) {
      // An engine is set up for the elements that this problem uses, and one table may serve a sweep over solutes.
      if (potential.engine && elementOf(name) !== undefined) continue;
      throw new InputError(`${key}: ${potential.name} has no "${name}". Choose from: ${names.join(", ")}.`);
    }
    const species = potential.species ? speciesIndex(potential, name) : 0;
    if (values[species] !== undefined) throw new InputError(`${key} is given twice. Keep one.`);
    values[species] = value === "bulk" ? bulkEnergy(crystal, species, name) : value;
  }
  return values;
}
