import { parseNumber, type Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";

/** Throws an error about the line being read. */
export type Fail = (message: string) => never;

/** The largest files that are read. */
export const XYZ_LIMITS = {
  /** Atoms in a frame. */
  atoms: 10_000_000,
  /** Characters in a line. */
  lineLength: 1_000_000,
  /** The size of a coordinate, or of an entry of the cell. */
  coordinate: 1e12,
} as const;

/** Where an atom's line has what we need. */
export interface Columns {
  /** The index of the species. */
  readonly species: number;
  /** Whether the species is an atomic number. */
  readonly atomicNumber?: boolean;
  /** The index of the name of an atom whose species is X. */
  readonly label?: number;
  /** The index of x, which y and z follow. */
  readonly position: number;
  /** The number of columns, where `Properties` states it. */
  readonly count?: number;
}

/** What a frame's second line says. */
export interface Header {
  /** From `Properties`, or those of plain XYZ. */
  readonly columns: Columns;
  /** From `Lattice`. */
  readonly cell?: Vector3[];
  /** From `pbc`. */
  readonly periodic?: boolean[];
}

/** The start of `text` in quotes, for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

/** The advice for text with a decimal comma. */
export const DECIMAL_COMMA =
  "has a decimal comma. Save the file with decimal points, and spaces between columns.";

/** Reads a coordinate. */
export function length(token: string, fail: Fail): number {
  const value = parseNumber(token.replaceAll("−", "-"));
  if (value === undefined)
    fail(`${quoted(token)} ${/\d,\d/.test(token) ? DECIMAL_COMMA : "is not a finite number."}`);
  if (Math.abs(value) > XYZ_LIMITS.coordinate)
    fail(
      `${quoted(token)} is beyond the limit of ${XYZ_LIMITS.coordinate.toExponential()} for a coordinate.`,
    );
  return value;
}

const CLOSERS = new Map([
  ['"', '"'],
  ["'", "'"],
  ["“", "”"],
  ["{", "}"],
  ["[", "]"],
]);

/** The index of what closes the quote or bracket at `start`, or −1. */
function closing(line: string, start: number): number {
  const closer = CLOSERS.get(line[start]);
  for (let k = start + 1, depth = 1; k < line.length; k++) {
    if (line[k] === "\\") k++;
    else if (line[k] === closer && --depth === 0) return k;
    else if (line[k] === line[start]) depth++;
  }
  return -1;
}

/** The values of `Lattice`, `Properties` and `pbc`, by their names in lower case. All else is a comment. */
function readPairs(line: string, fail: Fail): Map<string, string> {
  const pairs = new Map<string, string>();
  const keys = /([^\s=]+)(\s*=\s*)?/g;
  const bare = /\S*/y;
  const unclosed = new Set<string>();
  for (let match; (match = keys.exec(line));) {
    if (!match[2]) continue;
    const key = match[1].replace(/["']/g, "").toLowerCase();
    const wanted = key === "lattice" || key === "properties" || key === "pbc";
    const start = keys.lastIndex;
    const enclosed = CLOSERS.has(line[start]);
    const end = enclosed && !unclosed.has(line[start]) ? closing(line, start) : -1;
    if (enclosed && end < 0) {
      if (wanted) fail(`the ${line[start]} after ${match[1]}= is never closed.`);
      unclosed.add(line[start]);
    }
    bare.lastIndex = start;
    const value = end < 0 ? (bare.exec(line)?.[0] ?? "") : line.slice(start + 1, end);
    // ASE writes an empty value as `key=`, and the next key must not be taken for it.
    if (!wanted && /^(?:lattice|properties|pbc)=/i.test(line.slice(start, start + 11))) continue;
    if (!wanted && /\s(?:lattice|properties|pbc)=$/i.test(value.slice(-12)))
      fail(`the ${line[start]} after ${quoted(match[1])} is never closed.`);
    keys.lastIndex = end < 0 ? start + value.length : end + 1;
    if (!wanted) continue;
    if (pairs.has(key) && pairs.get(key) !== value) fail(`${match[1]} is given twice. Remove one.`);
    if (key === "pbc" && end < 0 && /^\s+[TF]\s+[TF]\b/i.test(line.slice(keys.lastIndex)))
      fail('the values of pbc need quotes, as in pbc="T T F".');
    pairs.set(key, value);
  }
  return pairs;
}

function readColumns(properties: string, fail: Fail): Columns {
  const fields = properties.trim().split(":");
  const found = new Map<string, { index: number; width: number }>();
  let count = 0;
  for (let k = 0; k < fields.length; k += 3) {
    if (!/^[^:]+:[SRIL]:[1-9]\d{0,5}$/i.test(fields.slice(k, k + 3).join(":")))
      fail(`Properties=${quoted(properties)} is not a list of name:type:count, such as species:S:1:pos:R:3.`);
    const [name, width] = [fields[k].toLowerCase(), Number(fields[k + 2])];
    if (!found.has(name)) found.set(name, { index: count, width });
    count += width;
  }
  const column = (width: number, ...names: string[]): number | undefined =>
    names.map((name) => found.get(name)).find((entry) => entry?.width === width)?.index;
  const position = column(3, "pos", "positions", "position");
  if (position === undefined) fail("Properties has no positions. Add pos:R:3.");
  const named = column(1, "species", "element", "symbols");
  const number = column(1, "z", "numbers");
  const species = named ?? number ?? column(1, "type", "types");
  if (species === undefined) fail("Properties has no species. Add species:S:1, Z:I:1 or type:I:1.");
  return { species, atomicNumber: species === number, label: column(1, "label"), position, count };
}

/** The entries of a list. Commas part them, unless spaces already do: those are then decimal commas. */
function entries(list: string, count: number): string[] {
  const words = list.match(/[^\s[\]{}]+/g) ?? [];
  const spaced = words.length === count && words.some((entry) => /\d,\d/.test(entry));
  return spaced ? words : (list.match(/[^\s[\]{},]+/g) ?? []);
}

function readCell(lattice: string, fail: Fail): Vector3[] {
  const numbers = entries(lattice, 9);
  if (numbers.length !== 9)
    fail(`Lattice has ${numbers.length} entries. Give the three cell vectors as nine numbers in quotes.`);
  const flat = numbers.map((token) => length(token, fail));
  return [vec.at(flat, 0), vec.at(flat, 1), vec.at(flat, 2)];
}

function readPeriodic(pbc: string, fail: Fail): boolean[] {
  const flags = entries(pbc, 3);
  if (
    (flags.length !== 3 && flags.length !== 1) ||
    !flags.every((flag) => /^(?:t|f|true|false|0|1)$/i.test(flag))
  )
    fail(`pbc=${quoted(pbc)} is not three of T and F, such as pbc="T T F".`);
  return [0, 1, 2].map((axis) => /^[t1]/i.test(flags[axis % flags.length]));
}

/** Reads a frame's second line: `key=value` pairs, or the free comment of plain XYZ. */
export function readHeader(line: string, fail: Fail): Header {
  const pairs = readPairs(line, fail);
  const [properties, lattice, pbc] = ["properties", "lattice", "pbc"].map((key) => pairs.get(key));
  // In a free comment, `lattice=fcc` is just words.
  const wordy = properties === undefined && /^[a-z]+[,;.]?$/i.test(lattice ?? "");
  return {
    columns: properties === undefined ? { species: 0, position: 1 } : readColumns(properties, fail),
    cell: lattice === undefined || wordy ? undefined : readCell(lattice, fail),
    periodic: pbc === undefined ? undefined : readPeriodic(pbc, fail),
  };
}
