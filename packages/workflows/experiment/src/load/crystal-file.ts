import { basename } from "node:path";
import { InputError, isTypeNumber } from "@optatc/core";
import { parseStructure, speciesNamed, type Structure } from "@optatc/formats";
import { CELL_LIMITS, type CrystalCell } from "@optatc/structures";
import { readText } from "../files.js";
import { structurePath } from "../input/locate.js";
import { LIMITS } from "../limits.js";

/** Whether `elements` only repeats some that the file names. A full list still renames LAMMPS's types, whose names may be guesses. */
function onlyRepeats({ species, format }: Structure, elements: readonly string[]): boolean {
  const own = new Set(species.map((name) => name.toLowerCase()));
  const renames = format.startsWith("LAMMPS") && elements.length >= own.size;
  return !renames && ![...own].some(isTypeNumber) && elements.every((name) => own.has(name.toLowerCase()));
}

/** The cell of `crystal.file`, with any doubts about it. `elements` names its atom types, in order. */
export function readCrystalCell(
  file: string,
  folder: string,
  elements: readonly string[] = [],
): CrystalCell & { readonly warnings: string[] } {
  const name = basename(file);
  const text = readText(structurePath(file, folder), LIMITS.dataBytes);
  const structure = parseStructure(text, name, CELL_LIMITS.atoms);
  const species = onlyRepeats(structure, elements) ? structure.species : speciesNamed(structure, elements);
  const present = new Set(species.map((element) => element.toLowerCase()));
  const absent = elements.find((element) => !present.has(element.toLowerCase()));
  if (absent !== undefined && !structure.types) {
    throw new InputError(
      `${name} holds ${[...new Set(species)].join(", ")}, and no ${absent}. The file names its own elements: leave out crystal.element (--element).`,
    );
  }
  const renamed = structure.species.flatMap((own, atom) =>
    isTypeNumber(own) || own.toLowerCase() === species[atom].toLowerCase()
      ? []
      : `The ${own} of ${name} is taken as ${species[atom]}, as crystal.elements (--element) names its atom types in order.`,
  );
  const frames =
    structure.frames > 1 ? [`${name} has ${structure.frames} structures. This is the last.`] : [];
  return { ...structure, species, name, warnings: [...frames, ...new Set(renamed)] };
}
