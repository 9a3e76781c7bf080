import { InputError, SYMBOLS, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { beyondLimit, failColumns, Lines, sourceOf, type Source } from "./lines.js";
import { length, quoted, readHeader, type Columns, type Fail } from "./xyz-header.js";

/** The atoms of an XYZ file. */
export interface Configuration {
  /** Each atom's name as written: a chemical symbol, or a LAMMPS type such as `1`. */
  readonly species: string[];
  /** x, y, z for each atom. */
  readonly positions: Float64Array;
  /** The three cell vectors, if the file has them. One that is not periodic may be zero. */
  readonly cell?: Vector3[];
  /** Whether each cell vector is a period. Present with `cell`, and all true unless the file says otherwise. */
  readonly periodic?: boolean[];
  /** The number of frames in the file. The atoms are those of the last. */
  readonly frames: number;
}

const ATOM_LINE = /^[^\s=,;]+(?:[\s,;]+[-+−]?\.?\d[^\s,;]*){3}/;

function readCount(line: string, lines: Lines, before: number | undefined): number {
  const digits = /^\+?(\d+)(?:\s+atoms)?\s*(?:[#!].*)?$/i.exec(line)?.[1];
  if (digits === undefined) {
    if (line.startsWith("ITEM:"))
      lines.fail(
        "this is a LAMMPS text dump, not XYZ. Write it with the dump style xyz or extxyz, or convert it with ASE.",
      );
    if (before !== undefined && ATOM_LINE.test(line))
      lines.fail(
        `there are more atoms than the ${before} that the frame's first line gives. Correct that number.`,
      );
    lines.fail(`an XYZ frame starts with its number of atoms, not with ${quoted(line)}.`);
  }
  const count = Number(digits);
  if (count > lines.source.mostAtoms) lines.fail(beyondLimit(quoted(digits), lines.source.mostAtoms));
  if (count === 0) lines.fail("the frame has no atoms.");
  return count;
}

function splitAtom(line: string, { count }: Columns, fail: Fail): string[] {
  let tokens: string[] = line.includes('"') ? (line.match(/"[^"]*"|\S+/g) ?? []) : line.split(/\s+/);
  if (count !== undefined && tokens[count]?.startsWith("#")) tokens = tokens.slice(0, count);
  if (count === undefined ? tokens.length >= 4 : tokens.length === count) return tokens;
  const expected = count === undefined ? "an atom needs four: species, x, y, z" : `Properties lists ${count}`;
  const hint = /^\d+$/.test(line) ? ". If a frame starts here, the one before has too few atoms" : "";
  return failColumns(tokens, expected + hint, fail);
}

function speciesOf(tokens: readonly string[], columns: Columns, fail: Fail): string {
  const token = tokens[columns.species];
  if (columns.atomicNumber)
    return (
      (/^\d+$/.test(token) && SYMBOLS[Number(token)]) || fail(`${quoted(token)} is not an atomic number.`)
    );
  const name = (token === "X" && columns.label !== undefined ? tokens[columns.label] : token).replaceAll(
    '"',
    "",
  );
  if (!/^(?:\d+$|[\p{L}_])/u.test(name))
    fail(`${quoted(name)} is neither an element nor a type number. Check the order of the columns.`);
  return name;
}

/** Whether the periodic vectors of a cell are linearly independent. */
export function spans(cell: readonly Vector3[], periodic: readonly boolean[] = [true, true, true]): boolean {
  const [a, b, c] = cell.filter((_, axis) => periodic[axis]).map(vec.unit);
  const size = c ? Math.abs(mat.determinant([a, b, c])) : b ? vec.norm(vec.cross(a, b)) : a ? vec.norm(a) : 1;
  return size > 1e-9 && size < 2;
}

function readFrame(lines: Lines, count: number): Omit<Configuration, "frames"> {
  const failAtCount: Fail = lines.failAt();
  // The comment may be empty, so after a blank line comes either a comment that was pushed down, or an atom.
  const comment = lines.nextIf((line, skipped) => skipped === 0 || !ATOM_LINE.test(line)) ?? "";
  const failAtHeader: Fail = lines.failAt();
  const { columns, ...header } = readHeader(comment, failAtHeader);
  const species: string[] = [];
  // No atom takes fewer than eight characters, so a false count costs no more memory than the text itself.
  const positions = new Float64Array(3 * Math.min(count, Math.ceil((lines.remaining + 1) / 8)));
  let startsWithTwoIntegers = columns.count === undefined;
  for (let atom = 0; atom < count; atom++) {
    const line = lines.next();
    if (line === undefined) {
      const cause = ATOM_LINE.test(comment)
        ? "The comment line after the count is missing"
        : "It may be cut short";
      failAtCount(`the frame should have ${count} atoms, but the file ends after ${atom}. ${cause}.`);
    }
    const tokens = splitAtom(line, columns, lines.fail);
    for (let axis = 0; axis < 3; axis++)
      positions[3 * atom + axis] = length(tokens[columns.position + axis], lines.fail);
    species.push(speciesOf(tokens, columns, lines.fail));
    startsWithTwoIntegers &&= tokens.length > 4 && /^\d+ [1-9]\d*$/.test(`${tokens[0]} ${tokens[1]}`);
  }
  if (startsWithTwoIntegers)
    failAtHeader(
      "the columns look like id, type, x, y, z. Name them, as in Properties=id:I:1:type:I:1:pos:R:3.",
    );

  // With `vec_cell`, ASE writes the periods after the atoms instead of a Lattice.
  const periods: Vector3[] = [];
  for (let line; periods.length < 3 && (line = lines.nextIf((next) => /^VEC[123]\s/.test(next)));) {
    const tokens = splitAtom(line, { species: 0, position: 1 }, lines.fail);
    periods.push(vec.from(tokens.slice(1, 4).map((token) => length(token, lines.fail))));
  }
  const cell = periods.length > 0 ? [0, 1, 2].map((axis) => periods[axis] ?? vec.zero) : header.cell;
  const periodic =
    periods.length > 0
      ? [0, 1, 2].map((axis) => axis < periods.length)
      : (header.periodic ?? [!!cell, !!cell, !!cell]);
  if (!cell) {
    if (periodic.includes(true))
      failAtHeader('pbc has a T, but there is no Lattice. Add one, or set pbc="F F F".');
    return { species, positions };
  }
  if (!spans(cell, periodic))
    failAtHeader(
      "the periodic cell vectors are zero or linearly dependent. Correct Lattice, or set pbc to F for them.",
    );
  return { species, positions, cell, periodic };
}

/** Reads extended or plain XYZ. Of several frames it returns the last, as ASE does. `name` is for messages. */
export function parseExtxyz(text: string, name: string): Configuration {
  return readExtxyz(sourceOf(text, name));
}

/** Reads the last frame of an XYZ file. */
export function readExtxyz(source: Source): Configuration {
  const lines = new Lines(source);
  let last: Configuration | undefined;
  for (let line; (line = lines.next()) !== undefined;) {
    if (line.startsWith("#")) continue;
    const count = readCount(line, lines, last?.species.length);
    last = { ...readFrame(lines, count), frames: (last?.frames ?? 0) + 1 };
  }
  if (!last) throw new InputError(`${source.name} is empty. An XYZ file starts with its number of atoms.`);
  return last;
}
