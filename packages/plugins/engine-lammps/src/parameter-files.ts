import { basename } from "node:path";
import { elementOf, InputError, parseNumber } from "@optatc/core";
import { meamFiles } from "./meam-files.js";
import { rowsOf, type Rows } from "./words.js";

/** A parameter file, as far as its content tells. */
interface Recognised {
  /** The `pair_style` line's words. */
  readonly style: string;
  /** The file's own names of its elements. */
  readonly labels: readonly string[];
  /** What stands between `pair_coeff * *` and the elements. Default: the file. */
  readonly files?: string;
  /** Further commands. */
  readonly more?: readonly string[];
  /** The potential's name, where it is more than the file's. */
  readonly name?: string;
  readonly warning?: string;
}

/** The LAMMPS commands that use a parameter file. */
export interface ParameterCommands extends Pick<Recognised, "name" | "warning"> {
  readonly text: string;
}

/** A file to recognise. Commands name it `self`, and its companions by their paths. */
interface Candidate {
  readonly path: string;
  readonly self: string;
  /** All of it. */
  readonly content: string;
  /** Its head. */
  readonly text: string;
  readonly rows: Rows;
  /** The elements that the user asks for. */
  readonly wanted: readonly string[];
}

/** Files of entries that start with three elements, by how many numbers follow. The file's name settles a tie. */
const TRIPLET_STYLES: Readonly<Record<number, readonly string[]>> = {
  11: ["sw"],
  14: ["tersoff", "vashishta", "gw"],
  17: ["tersoff/mod", "edip/multi"],
  18: ["tersoff/zbl", "tersoff/mod/c", "gw/zbl"],
};

/** The head of a file is enough to recognise it, and holds all of any file of triplets. In characters. */
const HEAD = 2 ** 20;

const isNumber = (word: string | undefined): boolean => parseNumber(word ?? "") !== undefined;
const quote = (path: string): string => `"""${path}"""`;

/** Which of several styles with as many parameters a file is for: by its first entry, else by its name. */
function settle(styles: readonly string[], first: readonly number[], path: string): string {
  const named = (pattern: RegExp): boolean => pattern.test(basename(path));
  // Tersoff's forms start with an exponent that must be 1 or 3. Gao and Weber's shares their layout wholly.
  const tersoff = first[0] === 1 || first[0] === 3;
  if (styles.length === 1) return styles[0];
  if (!tersoff) return styles.find((style) => /^(vashishta|edip)/.test(style)) ?? styles[0];
  if (named(/\.gw\b/)) return styles.at(-1) as string;
  // The ZBL form has two atomic numbers where the modified one has fitted constants.
  if (first.length === 18 && !first.slice(14, 16).every((z) => Number.isInteger(z) && z > 0 && z < 119))
    return styles[1];
  return styles[0];
}

function triplets({ rows, path }: Candidate): Recognised | undefined {
  const words = rows.flat();
  if (words.length < 4 || words.slice(0, 3).some(isNumber) || !words.slice(0, 3).every(elementOf))
    return undefined;
  const next = words.findIndex((word, k) => k >= 3 && !isNumber(word));
  const first = words.slice(3, next < 0 ? undefined : next).map((word) => parseNumber(word) as number);
  const styles = TRIPLET_STYLES[first.length];
  // Extended Tersoff files start as Tersoff's do, and go on with tables.
  if (words.some((word, k) => (k % (first.length + 3) < 3 ? isNumber(word) : !isNumber(word))))
    return undefined;
  const labels = [...new Set(words.filter((word, k) => k % (first.length + 3) === 0 && !isNumber(word)))];
  return styles && { style: settle(styles, first, path), labels };
}

function ace({ text }: Candidate): Recognised | undefined {
  const listed = /^elements: *\[?([^\]\n]*)/m.exec(text)?.[1];
  if (!listed || !/^(nelements=|embeddings:|E0:)/m.test(text)) return undefined;
  return { style: "pace", labels: listed.split(/[\s,'"]+/).filter(Boolean) };
}

/** pacemaker's own format has a block for each element, and for each combination of them. */
function pacemaker({ content }: Candidate): Recognised | undefined {
  const blocks = content.matchAll(/\bspeciesblock: *["']?(\w+)["']? *(#.*)?$/gm);
  const labels = Array.from(blocks, ([, element]) => element);
  return labels.length > 0 ? { style: "pace", labels } : undefined;
}

function snap({ rows, path, self }: Candidate): Recognised | undefined {
  const isElement = (row: readonly string[] = []): boolean =>
    row.length === 3 && !isNumber(row[0]) && isNumber(row[1]);
  if (rows[0]?.length !== 2 || !rows[0].every(isNumber) || !isElement(rows[1]) || rows[2]?.length !== 1)
    return undefined;
  const parameters = quote(`${path.replace(/\.[^./]*$/, "")}.snapparam`);
  return {
    style: "snap",
    labels: rows.filter(isElement).map(([name]) => name),
    files: `${self} ${parameters}`,
  };
}

function meam({ rows, path, wanted }: Candidate): Recognised | undefined {
  const found = meamFiles(path, rows, wanted);
  if (!found) return undefined;
  const { library, entries, parameters, warning } = found;
  return {
    style: "meam",
    labels: entries,
    files: `${quote(library)} ${entries.join(" ")} ${parameters ? quote(parameters) : "NULL"}`,
    name: parameters && `${basename(library)} and ${basename(parameters)}`,
    warning,
  };
}

/** The elements of a spline MEAM file. LAMMPS gives them to the atom types in this order, whatever the commands say. */
export function splineElements(text: string): string[] | undefined {
  return /^meam\/spline +\d+ +(.*)/m.exec(text)?.[1].trim().split(/\s+/);
}

function meamSpline({ text, rows, path, wanted }: Candidate): Recognised | undefined {
  const labels = splineElements(text);
  if (labels) return { style: "meam/spline", labels };
  // The older layout has a title, then each spline's size, end slopes and four flags. It names no element.
  const flags = rows.filter((row) => row.length === 4 && row.every((word) => /^[01]$/.test(word))).length;
  const style = { 5: "meam/spline", 7: "meam/sw/spline" }[flags];
  if (!style || !/^.*\n\s*\d+\s*\n\s*\S+[ \t]+\S+\s*\n/.test(text)) return undefined;
  return { style, labels: [wanted[0] ?? elementOf(basename(path)) ?? "X"] };
}

/** Polymorphic and bond-order tables start alike: a count, then the atomic number, mass and name of each element. */
function tables({ rows }: Candidate): Recognised | undefined {
  const count = Number(rows[0]?.[0]);
  const heads = rows.slice(1, 1 + count);
  const isHead = (row: readonly string[]): boolean =>
    row.length === 3 && isNumber(row[0]) && isNumber(row[1]) && !!elementOf(row[2]);
  if (!(count > 0) || rows[0].length > 2 || heads.length !== count || !heads.every(isHead)) return undefined;
  const labels = heads.map((row) => row[2]);
  // The bond-order style needs ghosts out to three cutoffs, which is at most 14.7 Å in LAMMPS's own tables.
  return rows[0].length === 2
    ? { style: "polymorphic", labels }
    : { style: "bop", labels, more: ["comm_modify cutoff 15"] };
}

function network({ text }: Candidate): Recognised | undefined {
  const rann = /^atomtypes:\s*\n(.*)/m.exec(text)?.[1];
  return rann ? { style: "rann", labels: rann.trim().split(/\s+/) } : undefined;
}

/** The layouts of embedded-atom tables differ only in how many numbers follow the header. */
function embeddedAtom({ text, content, path }: Candidate): Recognised | undefined {
  const lines = text.split("\n", 5).map((line) => line.trim().split(/\s+/));
  const isGrid = (words: readonly string[] = []): boolean =>
    words.length >= 5 && words.slice(0, 5).every(isNumber);
  const [count, ...labels] = lines[3] ?? [];
  if (Number(count) !== labels.length || labels.some(isNumber) || !isGrid(lines[4])) {
    if (!isGrid(lines[2]) || !isNumber(lines[1][0])) return undefined;
    return { style: "eam", labels: [] };
  }
  const [n, densities, distances] = [labels.length, Number(lines[4][0]), Number(lines[4][2])];
  const pairs = (n * (n + 1)) / 2;
  const tablesOf = { "eam/alloy": n + pairs, "eam/fs": n * n + pairs, adp: n + 3 * pairs };
  const found = (content.split("\n").slice(5).join(" ").match(/\S+/g)?.length ?? 0) - n * (4 + densities);
  const style = Object.entries(tablesOf).find(
    ([, tables]) => Math.abs(found / distances - tables) < 0.5,
  )?.[0];
  const title = `${basename(path)} ${lines.slice(0, 3).flat().join(" ")}`;
  // A concentration-dependent file ends in a line with a polynomial's degree and coefficients.
  const [degree, ...coefficients] = rowsOf(content.slice(-2000)).at(-1) ?? [];
  const hasPolynomial =
    /^[1-9]\d*$/.test(degree) &&
    Number(degree) + 1 === coefficients.length &&
    found > (n + pairs) * distances;
  if (style === "eam/alloy" && hasPolynomial)
    return { style: /two.site/i.test(title) ? "eam/cd/old" : "eam/cd", labels };
  if (style === "eam/fs" && lines[4].length > 5 && /eam[./]he\b/.test(title))
    return { style: "eam/he", labels };
  return style ? { style, labels } : undefined;
}

/** The embedded-atom styles that OptAtC evaluates itself. */
const NATIVE = ["eam", "eam/alloy", "eam/fs", "adp"];

/** Whether commands name a pair style that insists on an atom type for every element of its file. */
export function needsAllElements(commands: string): boolean {
  return /\bpair_style\s.*\b(eam\/cd|eim|meam\/spline|polymorphic)\b/.test(commands);
}

/** Files that are only one part of a potential. */
function refuseParts({ rows, path }: Candidate): undefined {
  const name = basename(path);
  if (rows.some(([key]) => key === "twojmax"))
    throw new InputError(
      `${name} holds a descriptor's settings alone. Give the file of LAMMPS commands, or the .snapcoeff file.`,
    );
  return undefined;
}

/**
 * The LAMMPS commands for a parameter file that is recognised by its content, or nothing. The types are the `wanted`
 * elements if the file has them all, and otherwise all of the file's. EAM and ADP tables count only with `native`.
 */
export function parameterCommands(
  path: string,
  content: string,
  wanted: readonly string[],
  native: boolean,
): ParameterCommands | undefined {
  const text = content.slice(0, HEAD);
  const candidate = { path, self: quote(path), content, text, rows: rowsOf(text), wanted };
  for (const recognise of [
    triplets,
    ace,
    pacemaker,
    snap,
    meam,
    meamSpline,
    tables,
    network,
    embeddedAtom,
    refuseParts,
  ]) {
    const found = recognise(candidate);
    if (!found) continue;
    const { style, labels, files = candidate.self, more = [], name, warning } = found;
    if (!native && NATIVE.includes(style)) return undefined;
    if (!labels.every((label) => /^[\w()+-]+$/.test(label))) return undefined;
    const matches = wanted.map(
      (name) => labels.find((label) => label === name) ?? labels.find((label) => elementOf(label) === name),
    );
    // The oldest embedded-atom files hold one element and take no name.
    if (style === "eam") return { text: `pair_style eam\npair_coeff 1 1 ${files}` };
    const first = `pair_style ${style}`;
    const partial = wanted.length > 0 && matches.every(Boolean) && !needsAllElements(first);
    const chosen = partial ? (matches as string[]) : labels;
    return {
      text: [first, `pair_coeff * * ${files} ${chosen.join(" ")}`, ...more].join("\n"),
      name,
      warning,
    };
  }
  return undefined;
}

/** Whether a text has LAMMPS commands that define a potential. */
export function hasCommands(text: string): boolean {
  return /(^|["'])[ \t]*(pair_style|pair_coeff|kim[ _]init|include)[ \t&]/m.test(text);
}
