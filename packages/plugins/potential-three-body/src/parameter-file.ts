import { InputError, parseNumber } from "@optatc/core";

/** The most elements in a file. The largest published files have about ten. */
const MAX_ELEMENTS = 64;
/** The largest magnitude of a parameter or its reciprocal, which keeps the products of several finite. */
const MAX_VALUE = 1e30;
/** A format is recognised from this many characters at the start of a file. */
const PREVIEW = 100_000;
/** This many numbers in a row are a table, as in an EAM file, and end the preview. */
const TABLE = 200;
/** Three words and fewer numbers than this may be a comment or a LAMMPS command. */
const FEWEST_VALUES = 5;

/** The parameters for one triplet of elements: the central atom, then two neighbours. */
export interface Entry {
  readonly elements: readonly string[];
  /** The numbers that follow the names, on that line and the next ones. */
  readonly values: number[];
  /** The line that the entry starts on. */
  readonly line: number;
  /** How many of the numbers stand before the last line that has any. */
  earlier: number;
  /** The first word after the numbers, if one shares their line. */
  stray?: string;
}

/** The content of a file that lists parameters by triplets of elements, as LAMMPS's three-body styles do. */
export interface ParameterFile {
  readonly name: string;
  /** The elements, in the order of their first appearance. */
  readonly species: readonly string[];
  /** The entry of species i, j, k is at (i·n + j)·n + k. A file need not hold every triplet. */
  readonly entries: readonly (Entry | undefined)[];
  /** The file's energy unit in eV. */
  readonly energyUnit: number;
}

const isName = (word: string): boolean => /^\p{L}/u.test(word);

/**
 * Splits a text into entries. A line that starts with a name starts one, and `#` starts a comment.
 * It stops at an entry with over `most` numbers.
 */
function split(text: string, most = Infinity): Entry[] {
  const entries: (Entry & { elements: string[] })[] = [];
  for (const [index, line] of text.split("\n").entries()) {
    const words = line.replace(/#.*/s, "").match(/\S+/g) ?? [];
    const last = entries.at(-1);
    if (words[0] && (!last || (isName(words[0]) && (last.values.length > 0 || words.length > 3))))
      entries.push({ elements: [], values: [], earlier: 0, line: index + 1 });
    const entry = entries[entries.length - 1];
    const before = entry?.values.length;
    for (const word of words) {
      const value = parseNumber(word);
      if (value !== undefined) entry.values.push(value);
      else if (entry.elements.length < 3 && entry.values.length === 0) entry.elements.push(word);
      else {
        entry.stray ??= word;
        break;
      }
    }
    if (entry?.values.length > before) entry.earlier = before;
    if (entry?.values.length > most) break;
  }
  return entries;
}

/** The entries near the start of a text that have three names and several numbers. */
export function leadingEntries(text: string): Entry[] {
  const entries = split(text.slice(0, PREVIEW), TABLE);
  if (text.length > PREVIEW && entries.length > 1) entries.pop();
  return entries.filter(
    ({ elements, values }) =>
      elements.length === 3 && elements.every(isName) && values.length >= FEWEST_VALUES,
  );
}

/** The error for a problem with an entry. */
export function entryError(name: string, { line, elements }: Entry, problem: string): InputError {
  return new InputError(
    `${name}, line ${line}: the entry ${JSON.stringify(elements.join(" ").slice(0, 40))} ${problem}`,
  );
}

/** LAMMPS converts a file whose first line says `UNITS: real` from kcal/mol. */
function energyUnitOf(text: string, name: string): number {
  const units = /^.*?\bUNITS:[ \t]+(\w+)/.exec(text.slice(0, 2000).trimStart())?.[1].toLowerCase() ?? "metal";
  if (units === "metal") return 1;
  if (units === "real") return 1 / 23.060549;
  throw new InputError(
    `${name}, line 1: the file is in ${units} units. Convert it to metal units (eV and Å).`,
  );
}

function checkEntry(name: string, entry: Entry, columns: readonly string[]): void {
  const { elements, values, stray } = entry;
  if (elements.length < 3 || !elements.every(isName))
    throw entryError(
      name,
      entry,
      "does not start with three element names. Correct it, or put # before a comment.",
    );
  if (values.length < columns.length && stray !== undefined) {
    const cure = /\d,/.test(stray)
      ? "Use decimal points, and spaces between numbers."
      : "Put # before a comment.";
    throw entryError(name, entry, `has ${JSON.stringify(stray.slice(0, 40))} in place of a number. ${cure}`);
  }
  if (values.length !== columns.length)
    throw entryError(
      name,
      entry,
      `has ${values.length} numbers, not the ${columns.length} of "${columns.join(" ")}". Correct it, or download the file again.`,
    );
  const huge = values.findIndex(
    (value) => value !== 0 && Math.max(Math.abs(value), Math.abs(1 / value)) > MAX_VALUE,
  );
  if (huge >= 0)
    throw entryError(
      name,
      entry,
      `has ${columns[huge]} beyond the limits of ${(1 / MAX_VALUE).toPrecision(1)} and ${MAX_VALUE}. Correct it.`,
    );
}

/** Reads a file whose entries each hold three element names and one number for each of `columns`. */
export function readParameterFile(text: string, name: string, columns: readonly string[]): ParameterFile {
  const listed = split(text);
  if (listed.length === 0) throw new InputError(`${name} holds no parameters. Download or copy it again.`);
  for (const entry of listed) {
    // LAMMPS ignores the rest of the line that completes an entry.
    if (entry.earlier < columns.length) entry.values.splice(columns.length);
    checkEntry(name, entry, columns);
  }
  const species = [...new Set(listed.flatMap((entry) => entry.elements))];
  if (species.length > MAX_ELEMENTS)
    throw new InputError(
      `${name} has ${species.length} elements, beyond the limit of ${MAX_ELEMENTS}. Remove some.`,
    );
  const entries = Array.from<Entry | undefined>({ length: species.length ** 3 });
  for (const entry of listed) {
    const at = entry.elements.reduce(
      (index, element) => index * species.length + species.indexOf(element),
      0,
    );
    const earlier = entries[at];
    if (earlier?.values.some((value, k) => value !== entry.values[k]))
      throw entryError(name, entry, `contradicts that on line ${earlier.line}. Remove one of them.`);
    entries[at] = entry;
  }
  return { name, species, entries, energyUnit: energyUnitOf(text, name) };
}

/** An entry's numbers by the names of their columns. It refuses a negative one in any column but the `signed`. */
export function namedValues<Column extends string>(
  name: string,
  entry: Entry,
  columns: readonly Column[],
  signed: readonly string[],
): Record<Column, number> {
  const bad = columns.findIndex((column, k) => entry.values[k] < 0 && !signed.includes(column));
  if (bad >= 0)
    throw entryError(
      name,
      entry,
      `has ${columns[bad]} = ${entry.values[bad]}, which cannot be negative. Correct it.`,
    );
  return Object.fromEntries(columns.map((column, k) => [column, entry.values[k]])) as Record<Column, number>;
}

/** Throws the error for atoms of species i, j and k that meet although the file has no entry for them. */
export function missingEntry({ name, species }: ParameterFile, i: number, j: number, k: number): never {
  throw new InputError(
    `The potential ${name}: there is no entry "${species[i]} ${species[j]} ${species[k]}", so these elements cannot meet. ` +
      `Add the entry, or choose elements that the file combines.`,
  );
}
