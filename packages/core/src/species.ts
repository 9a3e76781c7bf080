import { InputError } from "./errors.js";
import type { SitePotential } from "./potential.js";

/** The index of an element, in any letter case. No name means the first; a potential without `species` takes any name. */
export function speciesIndex(potential: Pick<SitePotential, "name" | "species">, element?: string): number {
  const { species } = potential;
  if (element === undefined || !species) return 0;
  if (species.includes(element)) return species.indexOf(element);
  const index = species.findIndex((name) => name.toLowerCase() === element.trim().toLowerCase());
  if (index >= 0) return index;
  throw new InputError(
    `The potential ${potential.name} has no element "${element}". Choose from: ${species.join(", ")}.`,
  );
}
