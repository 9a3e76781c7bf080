import { asSymbol, elementOfNumber, InputError, parseNumber, type CrystalHint } from "@optatc/core";
import { TableReader } from "./table-reader.js";

/** The limits on a tabulated potential file. */
export const TABLE_LIMITS = { characters: 256 * 2 ** 20, samples: 1_000_000, elements: 64 } as const;

/** The header must start within this many lines of text. */
const MAX_COMMENT_LINES = 50;

const THROUGH_LAMMPS =
  'Run it through LAMMPS, with potential.kind = "lammps" and its pair_style and pair_coeff lines.';

const LATTICES = ["fcc", "bcc", "hcp", "sc", "diamond"];

/** What stands before the tables of a LAMMPS embedded-atom file. */
export interface EamHeader {
  /** The cursor, at the end of the header. */
  readonly reader: TableReader;
  /** The element names. A `funcfl` file with a dummy atomic number has none. */
  readonly species?: readonly string[];
  /** The crystal of a `funcfl` file. The other formats have a line for each element among their tables. */
  readonly funcfl?: CrystalHint;
  readonly densityCount: number;
  readonly densityStep: number;
  readonly distanceCount: number;
  readonly distanceStep: number;
  readonly cutoff: number;
  /** The file's energy unit in eV. */
  readonly energyUnit: number;
}

const isNumber = (word: string | undefined): boolean =>
  parseNumber(word?.replace(",", ".") ?? "") !== undefined;
const isCount = (word: string | undefined): boolean => Number.isInteger(parseNumber(word ?? ""));

/** Whether the words read like `2 Cu Ni`. */
function isNameLine(words: readonly string[]): boolean {
  return words.length >= 2 && /^\+?\d+$/.test(words[0]) && /^\p{L}/u.test(words[1]);
}

/** Whether the words start with an atomic number and a mass, which is all that LAMMPS reads of an element's line. */
export function startsAsElementLine(words: readonly string[]): boolean {
  return isCount(words[0]) && isNumber(words[1]);
}

/** Whether the words read like `29 63.55 3.615 fcc`, and not like a line of a table. */
export function isElementLine(words: readonly string[]): boolean {
  return startsAsElementLine(words) && (words.length <= 4 || !isNumber(words[3]));
}

/** The hints in an element's line, without dummy values. */
export function crystalHint(reader: TableReader, words: readonly string[]): CrystalHint {
  const mass = reader.number(words[1], "the element's mass");
  const a = isNumber(words[2]) ? reader.number(words[2], "the lattice constant") : 0;
  const lattice = words[3]?.toLowerCase();
  return { ...(LATTICES.includes(lattice) && { lattice }), ...(a > 0 && { a }), ...(mass > 0 && { mass }) };
}

function unrecognised(text: string, name: string): InputError {
  const start = text.slice(0, 4000);
  if (!/\S/.test(text)) return new InputError(`${name} is empty. Download or copy it again.`);
  if (/^\s*<(?:!doctype|html|\?xml)/i.test(start))
    return new InputError(`${name} is a web page, not a potential. Download the raw file.`);
  if (start.includes("\0") || start.startsWith("\x1f"))
    return new InputError(`${name} is not a text file. If it is compressed, unpack it first.`);
  const kind = /tersoff|stillinger|\bmeam\b|\bsnap|reaxff|reax|rebo|vashishta|\bbop\b|mliap|\bcomb3?\b/i.exec(
    name + start,
  );
  return new InputError(
    `${name}, lines 1 to 5: there is no whole header of a LAMMPS eam, eam/alloy, eam/fs or adp file ` +
      `(the elements, then "Nrho drho Nr dr cutoff"). ` +
      (kind
        ? `It seems to be a potential of another kind (${kind[0]}). ${THROUGH_LAMMPS}`
        : "If it is one, it is truncated or damaged: download it again. Other kinds of potential need LAMMPS or a plugin."),
  );
}

/**
 * Whether a sixth number on the grid's line is the largest density of an `eam/he` file, whose F starts below zero.
 * F is then nearer to zero at that zero than at its first sample. Any other sixth number is ignored, as in LAMMPS.
 */
function hasNegativeDensities(reader: TableReader, count: number, step: number, largest = 0): boolean {
  const zero = Math.round(count - 1 - largest / step);
  if (!(largest > 0 && zero > 0)) return false;
  const ahead = reader.copy();
  ahead.words();
  const values = ahead.numbers(zero + 1, "the first embedding function");
  return Math.abs(values[zero]) < Math.abs(values[0]);
}

function readGrid(reader: TableReader, words: readonly string[]): Omit<EamHeader, "reader" | "energyUnit"> {
  const keys = ["Nrho", "drho", "Nr", "dr", "cutoff"];
  const values = keys.map((key, k) => reader.number(words[k], `the header's ${key}`));
  values.forEach((value, k) => {
    if (k === 0 || k === 2) {
      if (Number.isInteger(value) && value >= 5 && value <= TABLE_LIMITS.samples) return;
      throw reader.error(
        `the header claims ${keys[k]} = ${value} samples, and a table holds a whole number from 5 to the limit of ` +
          `${TABLE_LIMITS.samples}. Correct the header, or resample the tables.`,
      );
    }
    if (!(value >= 1e-12 && value <= 1e12))
      throw reader.error(`${keys[k]} is ${value}, and must lie between 1e-12 and 1e12. Correct the header.`);
  });
  const [densityCount, densityStep, distanceCount, distanceStep, cutoff] = values;
  if (hasNegativeDensities(reader, densityCount, densityStep, parseNumber(words[5] ?? "")))
    throw reader.error(`a sixth number in the header marks LAMMPS's eam/he format. ${THROUGH_LAMMPS}`);
  if (cutoff > 2 * distanceCount * distanceStep)
    throw reader.error(
      `the cutoff ${cutoff} lies far past the tables, which end at ${distanceCount * distanceStep}. Correct the header.`,
    );
  return { densityCount, densityStep, distanceCount, distanceStep, cutoff };
}

function readNames(reader: TableReader, words: readonly string[], line: number): string[] {
  const names = words.slice(1);
  if (Number(words[0]) !== names.length)
    throw reader.error(`the header counts ${words[0]} elements but names ${names.length}. Correct it.`, line);
  if (names.length > TABLE_LIMITS.elements)
    throw reader.error(`${names.length} elements are beyond the limit of ${TABLE_LIMITS.elements}.`, line);
  return names.map((name, k) => {
    // LAMMPS gives a repeated name to its first bearer.
    if (names.indexOf(name) < k) return `${name}(${k + 1})`;
    const alike = names.filter((other) => other.toLowerCase() === name.toLowerCase());
    return new Set(alike).size > 1 ? name : asSymbol(name);
  });
}

/** LAMMPS converts a file whose first line says `UNITS: real` from kcal/mol. */
function energyUnitOf(text: string, reader: TableReader): number {
  const units = /^.*?\bUNITS:[ \t]+(\w+)/.exec(text.slice(0, 2000).trimStart())?.[1].toLowerCase() ?? "metal";
  if (units === "metal") return 1;
  if (units === "real") return 1 / 23.060549;
  throw reader.error(`the file is in ${units} units. Convert it to metal units (eV and Å).`, 1);
}

const isGridLine = (words: readonly string[]): boolean =>
  words.length >= 5 && words.slice(0, 5).every(isNumber);
const hasCounts = (words: readonly string[]): boolean =>
  isCount(words[0]) && isCount(words[2]) && Number(words[0]) >= 5;

/** The header whose last two lines are `first`, which `before` has just read, and `grid`, which `reader` has. */
function headerOf(
  text: string,
  before: TableReader,
  first: readonly string[],
  reader: TableReader,
  grid: readonly string[],
): EamHeader {
  const common = { reader, energyUnit: energyUnitOf(text, reader) };
  if (isNameLine(first))
    return { ...common, species: readNames(reader, first, before.line), ...readGrid(reader, grid) };
  const symbol = elementOfNumber(Number(first[0]));
  const species = symbol ? [symbol] : undefined;
  return { ...common, species, funcfl: crystalHint(before, first), ...readGrid(reader, grid) };
}

/** The header where LAMMPS looks for it: after three lines of any content, or after one in a `funcfl` file. */
function headerInPlace(text: string, name: string): EamHeader | undefined {
  for (const comments of [3, 1]) {
    const reader = new TableReader(text, name);
    reader.skipLines(comments);
    const first = reader.words();
    const before = reader.copy();
    const grid = reader.words();
    const fits =
      comments === 3
        ? isNameLine(first) && Number(first[0]) === first.length - 1
        : startsAsElementLine(first);
    if (fits && isGridLine(grid) && hasCounts(grid) && (comments === 3 || isNumber(reader.copy().words()[0])))
      return headerOf(text, before, first, reader, grid);
  }
  return undefined;
}

/** Finds the header where LAMMPS does, or else by its shape, so that there may be fewer comment lines or more. */
export function readEamHeader(text: string, name: string): EamHeader {
  if (text.length > TABLE_LIMITS.characters)
    throw new InputError(
      `${name} is beyond the limit of ${TABLE_LIMITS.characters / 2 ** 20} MiB. Resample it.`,
    );
  const inPlace = headerInPlace(text, name);
  if (inPlace) return inPlace;
  const reader = new TableReader(text, name);
  let previous: string[] = [];
  for (let k = 0; k < MAX_COMMENT_LINES; k++) {
    const before = reader.copy();
    const words = reader.words();
    const named = isNameLine(previous);
    const counts = isGridLine(words) && hasCounts(words);
    if (isGridLine(words) && (named || (counts && isElementLine(previous))))
      return headerOf(text, before, previous, reader, words);
    // Without this, a damaged setfl header would leave its first element line to pass for a funcfl header.
    if (named && words.length >= 4 && isCount(words[0]) && words.filter(isNumber).length >= 4) {
      words.slice(0, 5).forEach((word) => reader.number(word, "the header"));
      throw reader.error(
        `expected the five numbers "Nrho drho Nr dr cutoff". The header is truncated or wrong: correct it.`,
      );
    }
    if (counts && Number(words[0]) >= 100) break;
    previous = words;
  }
  throw unrecognised(text, name);
}
