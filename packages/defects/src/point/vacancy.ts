import { sitePosition, type Crystal } from "@optatc/lattice";
import { siteAt, speciesAt, type DefectKeys, type PlacedDefect } from "./edit.js";

/** Removes one atom. */
export function vacancy(crystal: Crystal, { at, element }: DefectKeys, label: string): PlacedDefect {
  const site = siteAt(crystal, at, label);
  // An element means nothing here, but a misspelt one is still worth a refusal.
  speciesAt(crystal, site, element, label);
  return { centres: [sitePosition(crystal.lattice, site)], removed: [site], added: [] };
}
