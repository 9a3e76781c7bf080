import { InputError } from "@optatc/core";
import { Lines, unixText } from "./lines.js";
import { parseExtxyz } from "./parse-extxyz.js";
import { parseLammpsData } from "./parse-lammps-data.js";
import { parseLammpsDump } from "./parse-lammps-dump.js";
import { parsePoscar, scaleLine } from "./parse-poscar.js";
import type { Structure } from "./structure.js";
import { quoted } from "./xyz-header.js";

/** The lines that tell the formats apart: enough for a data file's longest header, with comments. */
const HEAD_LINES = 100;

/**
 * Reads extended or plain XYZ, a POSCAR, a LAMMPS data file or a LAMMPS text dump, whichever the content is.
 * Of several frames it returns the last. `name` is for messages.
 */
export function parseStructure(content: string, name: string): Structure {
  const text = unixText(content);
  const lines = new Lines(text, name);
  const head: string[] = [];
  for (let line; head.length < HEAD_LINES && (line = lines.next()) !== undefined;) head.push(line);
  const has = (pattern: RegExp): boolean => head.some((line) => pattern.test(line));
  if (has(/^ITEM:\s+(?:TIMESTEP|NUMBER|BOX|ATOMS)/)) return parseLammpsDump(text, name);
  if (has(/^[-+.\d][^#=]*\s(?:xlo\s+xhi|avec|atom\s+types)\s*(?:#|$)/)) return parseLammpsData(text, name);
  const titles = scaleLine(head);
  if (titles >= 0) return parsePoscar(text, name, titles);
  const first = head.find((line) => !line.startsWith("#"));
  if (first !== undefined && /^\+?\d+(?:\s+atoms)?\s*(?:[#!]|$)/i.test(first))
    return { ...parseExtxyz(text, name), format: "extended XYZ" };
  const cause = has(/^_cell_length_a/)
    ? "is a CIF file"
    : first === undefined
      ? "is empty"
      : `starts with ${quoted(first)}, and is in no known format`;
  throw new InputError(
    `${name} ${cause}. Give extended XYZ, a POSCAR, LAMMPS data or a LAMMPS text dump, with spaces between columns.`,
  );
}
