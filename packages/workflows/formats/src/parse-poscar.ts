import { mat, vec } from "@optatc/linalg";
import { isSymbol, symbolOf } from "./elements.js";
import { checkAtomCount, failColumns, integer, Lines, wordsOf, type Source } from "./lines.js";
import { spans } from "./parse-extxyz.js";
import type { Structure } from "./structure.js";
import { length, quoted } from "./xyz-header.js";

const NUMBER = /^[-+−]?[.,]?\d/;

/** The words of a line of a POSCAR, where ! also starts a comment. */
const fieldsOf = (line: string): string[] => wordsOf(line.replace("!", "#"));

/** The words at the start of a line that look like numbers. */
function leadingNumbers(words: readonly string[]): string[] {
  const end = words.findIndex((word) => !NUMBER.test(word));
  return words.slice(0, end < 0 ? undefined : end);
}

/** Where a POSCAR's scale is among the first lines that are not blank, or −1 if they are not a POSCAR's. */
export function scaleLine(head: readonly string[]): number {
  const widths = head.map((line) => leadingNumbers(fieldsOf(line)).length);
  const startsCell = (k: number): boolean =>
    [1, 3].includes(widths[k]) && [1, 2, 3].every((row) => widths[k + row] === 3);
  // A title may start with a number too, so what follows the cell decides: any elements, their numbers, and a word.
  const endsHeader = (k: number): boolean => {
    const counts = widths[k + 4] === 0 ? k + 5 : k + 4;
    return widths[counts] > 0 && widths[counts + 1] === 0 && !/^[dck]\w*t|^sel/i.test(head[k + 4]);
  };
  const candidates = [1, 0, 2, 3, 4, 5].filter(startsCell);
  return candidates.find(endsHeader) ?? candidates[0] ?? -1;
}

/** The element of a POTCAR's name, such as `Fe_pv` or `Fe/1a2b3c`. */
const elementOf = (word: string): string | undefined => symbolOf(/^[A-Za-z]*/.exec(word)?.[0] ?? "");

/**
 * The elements that a title lists, as is the custom in VASP 4. It must start with one symbol for each type and name no
 * others, so that "Al in Ni" is taken for the prose that it is.
 */
function titleElements(title: string, count: number): string[] | undefined {
  const words = title.split(/\s+/);
  const listed = words.slice(0, count);
  const plain = listed.every(isSymbol) && !words.slice(count).some(isSymbol);
  const symbols = listed.flatMap((word) => symbolOf(word) ?? []);
  const oneCase = title === title.toLowerCase() || title === title.toUpperCase();
  return symbols.length === count && (plain || (oneCase && words.length === count)) ? symbols : undefined;
}

/** Reads a POSCAR or CONTCAR of VASP 4 to 6. `titles` lines that are not blank come before its scale. */
export function parsePoscar(source: Source, titles: number): Structure {
  const { text } = source;
  const lines = new Lines(source);
  const { fail } = lines;
  const need = (what: string): string[] => {
    for (let line; (line = lines.next()) !== undefined;) if (!/^[#!]/.test(line)) return fieldsOf(line);
    return fail(`the file ends before ${what}. It may be cut short.`);
  };
  const numbers = (what: string): number[] => leadingNumbers(need(what)).map((word) => length(word, fail));
  const title = Array.from({ length: titles }, () => lines.next()).at(-1) ?? "";
  const scales = numbers("the scale");
  if (scales.length === 1 ? scales[0] === 0 : scales.some((scale) => scale <= 0))
    fail("the scale must be one positive factor, three of them, or minus the cell's volume.");
  const rows = [0, 1, 2].map(() => vec.from(numbers("the cell")));
  if (!spans(rows)) fail("the cell vectors are zero or linearly dependent. Correct them.");
  const uniform =
    scales[0] > 0 ? scales[0] : Math.cbrt(-scales[0] / Math.abs(mat.determinant(mat.from(rows))));
  const stretch = mat.of((i, j) => (i !== j ? 0 : scales.length === 1 ? uniform : scales[i]));
  const cell = rows.map((row) => mat.apply(stretch, row));
  if (!spans(cell)) fail("the scale leaves the cell no volume. Correct it.");

  let words = need("the numbers of atoms");
  const symbols = NUMBER.test(words[0]) ? undefined : words;
  if (symbols) words = need("the numbers of atoms");
  const counts = leadingNumbers(words).map((word) => integer(word, "a number of atoms", fail));
  if (counts.length === 0 || counts.some((count) => count < 0))
    fail(`${quoted(words.join(" "))} is not the number of atoms of each element.`);
  if (symbols && symbols.length !== counts.length)
    fail(`there are ${counts.length} numbers of atoms for ${symbols.length} elements. Give one for each.`);
  const total = counts.reduce((sum, count) => sum + count);
  checkAtomCount(total, lines, fail);

  let [mode] = need("Direct or Cartesian");
  if (/^s/i.test(mode)) [mode] = need("Direct or Cartesian");
  if (!/^[dfck]/i.test(mode)) fail(`expected Direct or Cartesian, not ${quoted(mode)}.`);
  const positions = new Float64Array(3 * total);
  const types = new Int32Array(total);
  for (let k = 0, start = 0; k < counts.length; start += counts[k++])
    types.fill(k + 1, start, start + counts[k]);
  const labels = counts.map(() => new Set<string>());
  for (let atom = 0; atom < total; atom++) {
    const fields = need(`atom ${atom + 1} of ${total}`);
    if (fields.length < 3) failColumns(fields, "an atom needs three coordinates", fail);
    const x = vec.from(fields.slice(0, 3).map((word) => length(word, fail)));
    positions.set(/^[df]/i.test(mode) ? vec.combine(cell, x) : mat.apply(stretch, x), 3 * atom);
    if (!symbols) labels[types[atom] - 1].add(fields.slice(3).find((word) => !/^[TF]$/.test(word)) ?? "");
  }
  // Velocities come after a blank line, so numbers that follow at once are atoms.
  if (lines.nextIf((line, skipped) => skipped === 0 && leadingNumbers(fieldsOf(line)).length >= 3))
    fail(`there are more atoms than the ${total} that the header gives. Correct its numbers.`);
  if (/configuration\s*=/.test(text.slice(text.length - Math.max(0, lines.remaining))))
    fail("more configurations follow, as in an XDATCAR. Give one of them, or the CONTCAR.");
  // VASP 4 has no line of elements, but programs write them after each atom or in the title.
  const labelled = labels.map(([label = "", other]) => (other === undefined ? label : ""));
  const names =
    symbols?.map((word) => elementOf(word) ?? word) ??
    (labelled.every(isSymbol) ? labelled : titleElements(title, counts.length)) ??
    counts.map((_, k) => String(k + 1));
  const species = Array.from(types, (type) => names[type - 1]);
  return { species, positions, cell, periodic: [true, true, true], types, format: "POSCAR", frames: 1 };
}
