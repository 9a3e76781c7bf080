import { InputError } from "@optatc/core";
import { Lines, sourceOf } from "./lines.js";
import { parseCif } from "./parse-cif.js";
import { readExtxyz } from "./parse-extxyz.js";
import { parseLammpsData } from "./parse-lammps-data.js";
import { parseLammpsDump } from "./parse-lammps-dump.js";
import { parsePoscar, scaleLine } from "./parse-poscar.js";
import type { Structure } from "./structure.js";
import { quoted } from "./xyz-header.js";

/** The lines that tell the formats apart: enough for a data file's longest header, with comments. */
const HEAD_LINES = 100;

/**
 * Reads extended or plain XYZ, a POSCAR, CIF, a LAMMPS data file or a LAMMPS text dump, whichever the content is.
 * Of several frames it returns the last. `name` is for messages. A file with over `mostAtoms` is refused at its header.
 */
export function parseStructure(content: string, name: string, mostAtoms?: number): Structure {
  const source = sourceOf(content, name, mostAtoms);
  const lines = new Lines(source);
  const head: string[] = [];
  for (let line; head.length < HEAD_LINES && (line = lines.next()) !== undefined;) head.push(line);
  const has = (pattern: RegExp): boolean => head.some((line) => pattern.test(line));
  if (has(/^ITEM:\s+(?:TIMESTEP|NUMBER|BOX|ATOMS)/)) return parseLammpsDump(source);
  if (has(/^[-+.\d][^#=]*\s(?:xlo\s+xhi|avec|atom\s+types)\s*(?:#|$)/)) return parseLammpsData(source);
  if (has(/^data_/i) && has(/^(?:_\w|loop_$)/i)) return parseCif(source);
  const titles = scaleLine(head);
  // The lines of extended XYZ may start with three numbers, as a POSCAR's do.
  if (titles >= 0 && !has(/\bProperties\s*=\s*"?\w+:[SRIL]:/i)) return parsePoscar(source, titles);
  const first = head.find((line) => !line.startsWith("#"));
  if (first !== undefined && /^\+?\d+(?:\s+atoms)?\s*(?:[#!]|$)/i.test(first))
    return { ...readExtxyz(source), format: "extended XYZ" };
  if (/^[ \t]*_(?:cell[_.]length_a|atom_site[_.])/im.test(source.text)) return parseCif(source);
  const cause = first === undefined ? "is empty" : `starts with ${quoted(first)}, and is in no known format`;
  throw new InputError(
    `${name} ${cause}. Give extended XYZ, a POSCAR, CIF, LAMMPS data or a LAMMPS text dump, with spaces between columns.`,
  );
}
