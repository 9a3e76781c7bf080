import { InputError, parseNumber, type CrystalHint } from "@optatc/core";
import { TableReader } from "./table-reader.js";

/** The limits on a tabulated potential file. */
export const TABLE_LIMITS = { characters: 256 * 2 ** 20, samples: 1_000_000, elements: 64 } as const;

/** The header must start within this many lines of text. */
const MAX_COMMENT_LINES = 50;

const LATTICES = ["fcc", "bcc", "hcp", "sc", "diamond"];

const SYMBOLS = (
  "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y Zr " +
  "Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir " +
  "Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr"
).split(" ");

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

/** Whether the words read like `29 63.55 3.615 fcc`, of which LAMMPS needs only the first two. */
export function isElementLine(words: readonly string[]): boolean {
  if (!isCount(words[0]) || !isNumber(words[1])) return false;
  return words.length <= 4 || !isNumber(words[3]);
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
        ? `It seems to be a potential of another kind (${kind[0]}), which needs a plugin.`
        : "If it is one, it is truncated or damaged: download it again. Other kinds of potential need a plugin."),
  );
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
  if (words.length > 5 && isNumber(words[5]))
    throw reader.error("a sixth number in the header marks LAMMPS's eam/he format, which needs a plugin.");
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
  if (new Set(names).size < names.length) throw reader.error("an element is named twice. Rename one.", line);
  return names.map((name) => {
    const alike = (other: string): boolean => other.toLowerCase() === name.toLowerCase();
    return names.filter(alike).length > 1 ? name : (SYMBOLS.find(alike) ?? name);
  });
}

/** LAMMPS converts a file whose first line says `UNITS: real` from kcal/mol. */
function energyUnitOf(text: string, reader: TableReader): number {
  const units = /^.*?\bUNITS:[ \t]+(\w+)/.exec(text.slice(0, 2000).trimStart())?.[1].toLowerCase() ?? "metal";
  if (units === "metal") return 1;
  if (units === "real") return 1 / 23.060549;
  throw reader.error(`the file is in ${units} units. Convert it to metal units (eV and Å).`, 1);
}

/** Finds the header by its shape, so that comment lines may be empty, missing or more than LAMMPS counts on. */
export function readEamHeader(text: string, name: string): EamHeader {
  if (text.length > TABLE_LIMITS.characters)
    throw new InputError(
      `${name} is beyond the limit of ${TABLE_LIMITS.characters / 2 ** 20} MiB. Resample it.`,
    );
  const reader = new TableReader(text, name);
  let previous: string[] = [];
  for (let k = 0; k < MAX_COMMENT_LINES; k++) {
    const before = reader.copy();
    const words = reader.words();
    const grid = words.length >= 5 && words.slice(0, 5).every(isNumber);
    const named = isNameLine(previous);
    const counts = grid && isCount(words[0]) && isCount(words[2]) && Number(words[0]) >= 5;
    if (grid && (named || (counts && isElementLine(previous)))) {
      const common = { reader, energyUnit: energyUnitOf(text, reader) };
      if (named)
        return { ...common, species: readNames(reader, previous, before.line), ...readGrid(reader, words) };
      const symbol = SYMBOLS[Number(previous[0]) - 1];
      const species = symbol ? [symbol] : undefined;
      return { ...common, species, funcfl: crystalHint(before, previous), ...readGrid(reader, words) };
    }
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
