import { basename } from "node:path";
import { InputError } from "@optatc/core";
import { parseStructure, speciesNamed } from "@optatc/formats";
import { CELL_LIMITS, type CrystalCell } from "@optatc/structures";
import { readText } from "../files.js";
import { structurePath } from "../input/locate.js";
import { LIMITS } from "../limits.js";

/** The cell of `crystal.file`. `elements` names its numbered atom types, in order. */
export function readCrystalCell(file: string, folder: string, elements: readonly string[] = []): CrystalCell {
  const name = basename(file);
  const structure = parseStructure(
    readText(structurePath(file, folder), LIMITS.dataBytes),
    name,
    CELL_LIMITS.atoms,
  );
  const species = speciesNamed(structure, elements);
  const present = new Set(species.map((element) => element.toLowerCase()));
  const absent = elements.find((element) => !present.has(element.toLowerCase()));
  if (absent !== undefined && !structure.types) {
    throw new InputError(
      `${name} holds ${[...new Set(species)].join(", ")}, and no ${absent}. The file names its own elements: leave out crystal.element (--element).`,
    );
  }
  return { ...structure, species, name };
}
