// MEAM comes as two files: a library of elements, and a parameter file whose indices count the entries that are taken.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { decodeText, elementOf, InputError, parseNumber } from "@optatc/core";
import { rowsOf, type Rows } from "./words.js";

/** The files and entries of a MEAM potential. */
export interface MeamFiles {
  readonly library: string;
  /** The library's entries that are taken, in the order of the parameter file's indices. */
  readonly entries: readonly string[];
  readonly parameters?: string;
  readonly warning?: string;
}

/** A library with its entries, or a parameter file with the number of elements that it refers to. */
interface Part {
  readonly path: string;
  readonly entries?: readonly string[];
  readonly elements?: number;
}

/** The words of one entry of a library. */
const ENTRY_WORDS = 19;
/** A larger file is no part of a MEAM potential, in bytes. LAMMPS's library of 57 entries has 13,000. */
const MAX_BYTES = 2 ** 18;

function partOf(path: string, rows: Rows): Part | undefined {
  const isEntry = (row: readonly string[] = []): boolean =>
    /^'?(fcc|bcc|hcp|dim|dia3?|b1|c11|l12|b2|sc)'?$/.test(row[1]) && parseNumber(row[0]) === undefined;
  if (isEntry(rows[0]) && rows.flat().length % ENTRY_WORDS === 0)
    return { path, entries: [...new Set(rows.filter(isEntry).map(([name]) => name.replaceAll("'", "")))] };
  const lines = rows.map((row) => row.join(""));
  if (!lines.every((line) => /^[\w(),]+=/.test(line))) return undefined;
  if (!lines.some((line) => /^(rc|delr|augt1|ialloy|(Cmin|Cmax|Ec|re|nn2|lattce)\(.*\))=/.test(line)))
    return undefined;
  const indices = lines.flatMap((line) => /\(([\d,]+)\)=/.exec(line)?.[1].split(",") ?? []);
  return { path, elements: indices.reduce((most, index) => Math.max(most, Number(index)), 1) };
}

/** The columns of an entry that hold whole numbers: the atomic number, and the form of the density. */
const WHOLE_COLUMNS = [3, 18];

/**
 * A MEAM file as every LAMMPS reads it: plain text, and in a library whole numbers where older ones have `3.000`.
 * Any other file stays as it is.
 */
export function plainMeam(bytes: Uint8Array): string | Uint8Array {
  const text = bytes.length > MAX_BYTES ? "" : decodeText(bytes);
  const part = partOf("", rowsOf(text));
  if (!part?.entries) return part ? text : bytes;
  let count = 0;
  return text.replace(/#.*|[^\s#]+/g, (word) =>
    !word.startsWith("#") && WHOLE_COLUMNS.includes(count++ % ENTRY_WORDS) ? word.replace(/\.0*$/, "") : word,
  );
}

/** The other parts of MEAM potentials in a file's folder. */
function partsBeside(path: string): Part[] {
  return readdirSync(dirname(path))
    .filter((name) => /meam|param|librar/i.test(name) && name !== basename(path))
    .sort()
    .flatMap((name) => {
      const other = join(dirname(path), name);
      const stats = statSync(other, { throwIfNoEntry: false });
      if (!stats?.isFile() || stats.size > MAX_BYTES) return [];
      return partOf(other, rowsOf(decodeText(readFileSync(other)))) ?? [];
    });
}

/** A file's name without the words that tell its kind: `NiTi` for `NiTi.meam` and for `library-NiTi.meam`. */
const stemOf = (path: string): string => basename(path).replace(/library|meam|param(eters?)?|[\W_]/gi, "");

/**
 * The entries of a library that a parameter file is for, where that is plain: its name spells them, or else it counts
 * them all and the two files go together, by their names or by being `alone` in their folder.
 */
function entriesFor(library: Part, parameters: Part, alone: boolean): readonly string[] | undefined {
  const [{ entries = [] }, { elements = 1 }, stem] = [library, parameters, stemOf(parameters.path)];
  const matches = (stem.match(/[A-Z][a-z]?|./g) ?? []).map((symbol) =>
    entries.filter((entry) => elementOf(entry) === symbol),
  );
  if (elements === 1 && entries.includes(stem) && elementOf(stem) !== stem) return [stem];
  if (matches.length >= elements && matches.every(({ length }) => length === 1)) {
    const named = matches.flat();
    // Where the name and the library order the elements differently, either order may be meant.
    return entries.filter((entry) => named.includes(entry)).join() === named.join() ? named : undefined;
  }
  return (alone || stem === stemOf(library.path)) && elements === entries.length ? entries : undefined;
}

const LINES = '"pair_style meam" and "pair_coeff * * LIBRARY ENTRIES PARAMETERS ENTRIES"';
const names = (parts: readonly Part[]): string => parts.map(({ path }) => basename(path)).join(", ");

/** The MEAM potential that a library or a parameter file stands for, with the `wanted` elements. Nothing for other files. */
export function meamFiles(path: string, rows: Rows, wanted: readonly string[]): MeamFiles | undefined {
  const own = partOf(path, rows);
  if (!own) return undefined;
  const beside = partsBeside(path);
  const partners = beside.filter(({ entries }) => !entries !== !own.entries);
  const entryFor = (entries: readonly string[], name: string): string | undefined =>
    entries.find((entry) => entry === name) ?? entries.find((entry) => elementOf(entry) === name);
  const pairs = partners.flatMap((partner) => {
    const [library, parameters] = own.entries ? [own, partner] : [partner, own];
    const entries = entriesFor(library, parameters, beside.length === 1);
    return entries ? [{ library: library.path, entries, parameters: parameters.path }] : [];
  });
  const fitting = pairs.filter(
    ({ entries }) => !own.entries || wanted.every((name) => entryFor(entries, name)),
  );
  const exact = fitting.filter(({ entries }) => entries.length === wanted.length);
  const plain = [fitting, exact].find(({ length }) => length === 1);
  if (plain && (!own.entries || wanted.length > 0 || plain[0].entries.length === own.entries.length))
    return plain[0];

  const name = basename(path);
  if (!own.entries)
    throw new InputError(
      `${name} holds MEAM's settings, but not which library entries they are for. ` +
        (partners.length > 0 ? `Libraries beside it: ${names(partners)}. ` : "Put its library beside it. ") +
        `You can also give a file with the lines ${LINES}.`,
    );
  const candidates = partners.length > 0 ? ` Parameter files beside it: ${names(partners)}.` : "";
  const entry =
    own.entries.length === 1 ? own.entries[0] : wanted.length === 1 && entryFor(own.entries, wanted[0]);
  if (!entry)
    throw new InputError(
      `${name} is a MEAM library. Name one of its elements with --element, or give a file with the lines ${LINES}.${candidates}`,
    );
  return {
    library: path,
    entries: [entry],
    warning: `The entry ${entry} of ${name} is used with MEAM's default settings. If it was published with a parameter file, this is another material: give a file with the lines ${LINES}.${candidates}`,
  };
}
