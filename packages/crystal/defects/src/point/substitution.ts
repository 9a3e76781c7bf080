import { InputError } from "@optatc/core";
import type { Crystal } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { speciesAt, type DefectKeys, type PlacedDefect } from "./edit.js";
import { vacancy } from "./vacancy.js";

/** Replaces one atom by one of another element: a solute, or in a compound an antisite. */
export function substitution(crystal: Crystal, { at, element }: DefectKeys, label: string): PlacedDefect {
  const emptied = vacancy(crystal, { at }, label);
  if (element === undefined)
    throw new InputError(`${label} needs the foreign atom: give its element (--solute).`);
  const [site] = emptied.removed;
  return {
    ...emptied,
    added: [{ site, shift: vec.zero, species: speciesAt(crystal, site, element, label) }],
  };
}
