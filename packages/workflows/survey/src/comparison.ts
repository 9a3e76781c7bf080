// The user's own values for a survey's rows, from a CSV file as it is typed or as a spreadsheet saves it.
import { resolve } from "node:path";
import { InputError, parseNumber } from "@optatc/core";
import { readText } from "@optatc/experiment";
import { dsvFormat } from "d3-dsv";
import { unknownRow, type Subject } from "./subjects.js";
import type { ComparedValue } from "./types.js";

const MOST_BYTES = 2 ** 20;
/** More columns than this fit on no page. */
const MOST_SOURCES = 24;
const SEPARATORS = [",", ";", "\t", "|"];
/** The headings of columns that hold no values. */
const REMARKS = /^(?:units?|description|group|notes?|comments?|ref(?:erences?)?\.?|sources?|year|)$/i;
/** How people and programs write that there is no value. */
const BLANK = /^(?:|[-–—−?.]+|n\.?\/?a\.?|#n\/a|nan|null|none)$/i;
/** The units that papers use beside those of a survey: each with the survey's, and its size in that. */
const MULTIPLES: Readonly<Record<string, readonly [unit: string, size: number]>> = {
  mev: ["eV", 1e-3],
  "mj/m2": ["J/m²", 1e-3],
  "erg/cm2": ["J/m²", 1e-3],
  mbar: ["GPa", 100],
  nm: ["Å", 10],
};

/** A value as the file has it. */
interface Entry extends ComparedValue {
  /** The file and the line, for messages. */
  readonly place: string;
  /** The unit that its heading or its line names, if one does. */
  readonly unit?: string;
}

/** A file of values, before its names are matched with a survey's rows. */
export interface ComparisonFile {
  readonly entries: readonly Entry[];
  readonly warnings: readonly string[];
}

const isName = (cell: string): boolean => /^#? *name$/i.test(cell);

/** The headings, and the numbered lines below them. What stands above the headings is a title. */
function tableOf(text: string, path: string): { head: string[]; lines: [number, string[]][] } {
  const tidy = text.replace(/(?<=[,;]) +(?=")/g, "");
  for (const separator of SEPARATORS) {
    const rows = dsvFormat(separator).parseRows(tidy, (row) => row.map((cell) => cell.trim()));
    const top = rows.findIndex((row) => row.some(isName) && row.length > 1);
    if (top < 0) continue;
    const head = rows[top];
    const holdsValues = (row: string[]): boolean =>
      row.some(Boolean) && !row[0].startsWith("#") && row.join() !== head.join();
    const lines = rows.map((row, k): [number, string[]] => [k + 1, row]).slice(top + 1);
    return { head, lines: lines.filter(([, row]) => holdsValues(row)) };
  }
  throw new InputError(
    `${path} has no line of headings with a column "name". Start it like "name,DFT,Experiment", with lines like "vacancy,1.07,1.28" below.`,
  );
}

/** The value of a cell such as `1.28`, `1.28 ± 0.05` or `1.28(5)`, with a decimal point or comma. */
function numbersIn(cell: string): Pick<ComparedValue, "value" | "uncertainty"> | undefined {
  const text = cell.replaceAll(",", ".").replace(/[−–]/g, "-");
  const [, digits, decimals = "", bracket] = /^([^.(]*(?:\.(\d+))?)\((\d+)\)$/.exec(text) ?? [];
  const parts = bracket ? [digits, `${bracket}e-${decimals.length}`] : text.split(/±|\+\/?-/);
  const [value, uncertainty] = parts.map((part) => parseNumber(part.trim()) ?? NaN);
  if (parts.length > 2 || Number.isNaN(value)) return undefined;
  return uncertainty === undefined ? { value } : uncertainty >= 0 ? { value, uncertainty } : undefined;
}

/** A column's name, less a unit after it that its values are converted from, as in `DFT (mJ/m²)`. */
function sourceOf(heading: string): Pick<Entry, "source" | "unit"> {
  const [, source, unit = ""] = /^(.*\S)\s*[([]([^([]*)[)\]]$/.exec(heading) ?? [];
  return Object.hasOwn(MULTIPLES, plainUnit(unit)) ? { source, unit } : { source: heading };
}

/** Reads a file of values, whose path starts from `folder`. */
export function readComparison(path: string, folder: string): ComparisonFile {
  const { head, lines } = tableOf(readText(resolve(folder, path), MOST_BYTES), path);
  const [names, units] = [head.findIndex(isName), head.findIndex((cell) => /^units?$/i.test(cell))];
  const filled = (k: number): string[] =>
    lines.map(([, row]) => row[k] ?? "").filter((cell) => !BLANK.test(cell));
  const candidates = [...head.keys()].filter((k) => k !== names && !REMARKS.test(head[k]));
  const columns = candidates.filter((k) => filled(k).some((cell) => /^[^\p{L}]*\d/u.test(cell)));
  const sources = columns.map((k) => sourceOf(head[k]).source);
  const twice = sources.find((source, k) => sources.indexOf(source) < k);
  if (twice) throw new InputError(`${path} has two columns "${twice}". Give each its own heading.`);
  if (sources.length === 0 || sources.length > MOST_SOURCES)
    throw new InputError(
      `${path} has ${sources.length} columns of numbers. Give from 1 to ${MOST_SOURCES}, each with a heading.`,
    );
  const hasPoints = columns.flatMap(filled).some((cell) => /\.\d/.test(cell));
  const named = lines.filter(([, row]) => columns.some((k) => !BLANK.test(row[k] ?? "")));
  const entries = columns.flatMap((k) =>
    named.flatMap(([line, row]): Entry[] => {
      const [place, cell = ""] = [`${path}, line ${line}`, row[k]];
      if (row.slice(head.findLastIndex(Boolean) + 1).some(Boolean))
        throw new InputError(
          `${place} has more cells than there are headings. If commas part the cells, write decimal points.`,
        );
      if (BLANK.test(cell)) return [];
      const numbers = numbersIn(cell);
      if (!numbers)
        throw new InputError(
          `${place}: "${cell}" under ${head[k]} is not a number. Write it like 1.28 or 1.28 ± 0.05.`,
        );
      if (hasPoints && cell.includes(","))
        throw new InputError(
          `${place}: "${cell}" has a comma, but other numbers have decimal points. Write it with a point, or with no mark for thousands.`,
        );
      const { source, unit = row[units] } = sourceOf(head[k]);
      return [{ source, name: row[names] ?? "", ...numbers, place, unit }];
    }),
  );
  const unread = candidates.filter((k) => !columns.includes(k) && filled(k).length > 0);
  const warnings = unread.map((k) => `The column "${head[k]}" of ${path} has no numbers, and is left out.`);
  return { entries, warnings };
}

/** A unit as it may be typed: Å³ is also A^3, and eV is also eV/atom. */
function plainUnit(unit: string): string {
  const bare = unit
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\p{M}^\s]/gu, "");
  return bare.replace(/^ang(?:stroms?)?/, "a").replace(/\/(?:atom|b|period)$/, "");
}

/** What an entry's numbers are multiplied by, to be in a row's unit. */
function scaleOf({ place, name, unit: given }: Entry, unit: string): number {
  if (!given || plainUnit(given) === plainUnit(unit)) return 1;
  const [base, size] = Object.hasOwn(MULTIPLES, plainUnit(given)) ? MULTIPLES[plainUnit(given)] : [];
  if (size && base === unit) return size;
  throw new InputError(`${place}: ${name} is in ${unit}, not in ${given}. Convert it.`);
}

/** A file's values for the rows that were asked for, in their units. A name that no potential's table has is refused. */
export function comparedValues({ entries }: ComparisonFile, subjects: readonly Subject[]): ComparedValue[] {
  const plain = (name: string): string => name.toLowerCase().replace(/[-\s]+/g, "_");
  const rows = new Map(subjects.flatMap(({ offered }) => offered.map((row) => [plain(row.name), row])));
  const names = Array.from(rows.values(), ({ name }) => name);
  const values = new Map<string, ComparedValue>();
  for (const entry of entries) {
    const { source, place } = entry;
    const row = rows.get(plain(entry.name));
    if (!entry.name) throw new InputError(`${place} has values, but no name. Name its row, or remove it.`);
    if (!row) throw new InputError(`${place}: ${unknownRow(entry.name, names)}`);
    const scaled = (x: number): number => Number((x * scaleOf(entry, row.unit)).toPrecision(15));
    const [key, value] = [`${source}\n${row.name}`, scaled(entry.value)];
    if ((values.get(key)?.value ?? value) !== value)
      throw new InputError(`${place} gives ${row.name} a second value under ${source}. Keep one.`);
    const uncertainty = entry.uncertainty && scaled(entry.uncertainty);
    values.set(key, { source, name: row.name, value, ...(uncertainty && { uncertainty }) });
  }
  const asked = [...new Set(subjects.flatMap(({ quantities }) => quantities.map(({ name }) => name)))];
  return [...new Set(entries.map(({ source }) => source))].flatMap((source) =>
    asked.flatMap((name) => values.get(`${source}\n${name}`) ?? []),
  );
}
