import { InputError, type Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { symbolOf, symbolOfMass } from "./elements.js";
import { LammpsAtoms, tiltedBox, type Box } from "./lammps-atoms.js";
import { checkAtomCount, failColumns, integer, Lines, wordsOf } from "./lines.js";
import type { Structure } from "./structure.js";
import { length, quoted, type Fail } from "./xyz-header.js";

/** The columns of each atom style, before any image flags. A dot is a column that is not needed. */
const STYLES = new Map(
  Object.entries({
    atomic: "id type x y z",
    charge: "id type q x y z",
    bond: "id . type x y z",
    angle: "id . type x y z",
    molecular: "id . type x y z",
    full: "id . type q x y z",
    dipole: "id type q x y z . . .",
    spin: "id type x y z . . . .",
    sphere: "id type . . x y z",
    ellipsoid: "id type . . x y z",
    hybrid: "id type x y z",
  }).map(([style, columns]) => [style, columns.split(" ")]),
);

/** How many numbers come before each keyword of the header that is needed. */
const KEYWORDS = new Map([
  ["atoms", 1],
  ["atom types", 1],
  ["xlo xhi", 2],
  ["ylo yhi", 2],
  ["zlo zhi", 2],
  ["xy xz yz", 3],
  ["avec", 3],
  ["bvec", 3],
  ["cvec", 3],
  ["abc origin", 3],
]);

const SECTION =
  /^(?:Atoms|Masses|Velocities|Bonds|Angles|Dihedrals|Impropers|Ellipsoids|[\w ]{1,30} (?:Coeffs|Labels))$/;

/** What the sections before and after `Atoms` say about the types. */
interface TypeNames {
  /** The number of each type label. */
  readonly numbers: Map<string, number>;
  /** The element of each type number or label, from a comment on its mass or from the mass. */
  readonly weighed: Map<string, string>;
}

/** Reads the header, whose first line is a title. */
function readHeader(lines: Lines): Map<string, number[]> {
  const header = new Map<string, number[]>();
  for (let line; (line = lines.nextIf((next) => !SECTION.test(wordsOf(next).join(" ")))) !== undefined;) {
    const words = wordsOf(line);
    const first = words.findIndex((word) => /^[a-z]+$/i.test(word));
    const keyword = words.slice(first).join(" ");
    const count = KEYWORDS.get(keyword);
    if (count === undefined || (lines.number === 1 && first !== count)) {
      if (header.size > 0 && /\b(?:[xyz](?:lo|hi|y|z)|[abc]vec)\b/i.test(words.join(" ")))
        lines.fail(`${quoted(line)} is not a line of the box, such as "0.0 10.0 xlo xhi".`);
      continue;
    }
    if (first !== count)
      failColumns(words.slice(0, first), `${keyword} takes ${count} before it`, lines.fail);
    const numbers = words.slice(0, first);
    header.set(
      keyword,
      numbers.map((word) => (count === 1 ? integer(word, "a count", lines.fail) : length(word, lines.fail))),
    );
  }
  return header;
}

function boxOf(header: Map<string, number[]>, title: string, fail: Fail): Box {
  // A data file does not say which directions are periodic, but the title of ours does.
  const flags = /\bboundary ([pfsm]) ([pfsm]) ([pfsm])\b/.exec(title);
  const periodic = [1, 2, 3].map((axis) => (flags?.[axis] ?? "p") === "p");
  const need = (keyword: string): Vector3 =>
    vec.from(header.get(keyword) ?? fail(`the header has no line for "${keyword}". Add it.`));
  const optional = (keyword: string): Vector3 => vec.from(header.get(keyword) ?? []);
  if (header.has("avec"))
    return { cell: ["avec", "bvec", "cvec"].map(need), origin: optional("abc origin"), periodic };
  const bounds = ["xlo xhi", "ylo yhi", "zlo zhi"].map(need);
  const [low, high] = [0, 1].map((end) => vec.from(bounds.map((pair) => pair[end])));
  if (high.some((value, axis) => value <= low[axis])) fail("the box has no volume. Correct its bounds.");
  return { ...tiltedBox(low, high, optional("xy xz yz")), periodic };
}

/** The lines of a section that have content. A section with an unknown name also ends it. */
function* rowsOf(lines: Lines): Generator<string> {
  const inside = (line: string): boolean =>
    !/^[A-Z]/.test(line) || (/\s[-+.]?\d/.test(wordsOf(line).join(" ")) && !SECTION.test(line));
  for (let line; (line = lines.nextIf(inside)) !== undefined;) if (!line.startsWith("#")) yield line;
}

/** The atom style of a section that names none, from its columns. */
function guessStyle(rows: Iterable<string>, typeCount: number, fail: Fail): string {
  const isType = (word: string): boolean =>
    /^\d+$/.test(word) ? +word >= 1 && +word <= typeCount : /^[A-Za-z]/.test(word);
  let [charge, molecular] = [true, true];
  for (const row of rows) {
    const words = wordsOf(row);
    const width = words.length > 7 ? words.length - 3 : words.length;
    if (width !== 6) return width === 7 ? "full" : "atomic";
    charge &&= isType(words[1]);
    molecular &&= isType(words[2]);
  }
  if (charge && molecular && typeCount > 1)
    fail(
      'the columns fit the atom styles charge and molecular alike. Name the style, as in "Atoms # charge".',
    );
  return molecular ? "molecular" : "charge";
}

function readAtoms(lines: Lines, style: string, atoms: LammpsAtoms): void {
  const { fail } = lines;
  const failAtHeading: Fail = lines.failAt();
  const columns = STYLES.get(style);
  if (!columns)
    failAtHeading(`the atom style ${quoted(style)} is not one of ${[...STYLES.keys()].join(", ")}.`);
  const [type, charge, x] = ["type", "q", "x"].map((name) => columns.indexOf(name));
  let atom = 0;
  let width: number | undefined;
  for (const row of rowsOf(lines)) {
    const words = wordsOf(row);
    const flagged = style !== "hybrid" && words.length === columns.length + 3;
    width ??=
      flagged || (style === "hybrid" && words.length > columns.length) ? words.length : columns.length;
    if (words.length !== width) failColumns(words, `atoms of the style ${style} have ${width} here`, fail);
    if (atom === atoms.count)
      fail(`there are more atoms than the ${atoms.count} of the header. Correct that number.`);
    atoms.ids[atom] = integer(words[0], "an atom ID", fail);
    atoms.species.push(
      /^[\p{L}_]/u.test(words[type]) ? words[type] : String(integer(words[type], "an atom type", fail)),
    );
    if (charge >= 0) atoms.charges[atom] = length(words[charge], fail);
    for (let axis = 0; axis < 3; axis++) atoms.positions[3 * atom + axis] = length(words[x + axis], fail);
    for (let axis = 0; flagged && axis < 3; axis++)
      atoms.unwrap(
        atom,
        axis,
        integer(words[columns.length + axis], `an image flag of the style ${style}`, fail),
      );
    atom++;
  }
  if (atom < atoms.count)
    failAtHeading(`the header gives ${atoms.count} atoms, but there are ${atom}. The file may be cut short.`);
}

function readTypeNames(lines: Lines, section: string, { numbers, weighed }: TypeNames): void {
  for (const row of rowsOf(lines)) {
    if (section !== "Masses" && section !== "Atom Type Labels") continue;
    const words = wordsOf(row);
    if (words.length !== 2) failColumns(words, `a line of ${section} has 2`, lines.fail);
    if (section === "Masses") {
      const mass = length(words[1], lines.fail);
      const element = symbolOf(/#\s*([A-Za-z]+)\d*\s*$/.exec(row)?.[1] ?? "") ?? symbolOfMass(mass);
      if (element) weighed.set(words[0].replace(/^[+0]+(?=\d)/, ""), element);
    } else numbers.set(words[1], integer(words[0], "an atom type", lines.fail));
  }
}

/** Gives each atom, which has its type as written, its type number and its element. */
function nameAtoms(
  atoms: LammpsAtoms,
  typeCount: number,
  { numbers, weighed }: TypeNames,
  name: string,
): void {
  const labels = new Map([...numbers].map(([label, type]) => [type, label]));
  const resolved = new Map<string, { type: number; element: string }>();
  for (const written of new Set(atoms.species)) {
    const type = numbers.get(written) ?? Number(written);
    if (!(type >= 1 && type <= typeCount))
      throw new InputError(
        `${name} has atoms of the type ${quoted(written)}, which is not among its ${typeCount} atom types. Check the header, and name the atom style as in "Atoms # full".`,
      );
    const label = labels.get(type) ?? "";
    resolved.set(written, {
      type,
      element: symbolOf(label) ?? weighed.get(String(type)) ?? weighed.get(label) ?? String(type),
    });
  }
  atoms.species.forEach((written, atom) => {
    const { type, element } = resolved.get(written)!;
    [atoms.types[atom], atoms.species[atom]] = [type, element];
  });
}

/** Reads a LAMMPS data file. A type's element comes from its label, else a comment on its mass, else the mass. */
export function parseLammpsData(text: string, name: string): Structure {
  const lines = new Lines(text, name);
  const header = readHeader(lines);
  const failAtHeader: Fail = lines.failAt();
  const [count] =
    header.get("atoms") ?? failAtHeader('the header does not give the number of atoms, as in "4 atoms".');
  const [typeCount] =
    header.get("atom types") ??
    failAtHeader('the header does not give the number of types, as in "1 atom types".');
  checkAtomCount(count, lines, failAtHeader);
  const title = /\S.*/.exec(text)?.[0] ?? "";
  const atoms = new LammpsAtoms(count, boxOf(header, title, failAtHeader), failAtHeader);
  const names: TypeNames = { numbers: new Map(), weighed: new Map() };
  for (let line; (line = lines.next()) !== undefined;) {
    const section = wordsOf(line).join(" ");
    if (section !== "Atoms") readTypeNames(lines, section, names);
    else {
      if (atoms.species.length > 0) lines.fail("there is a second Atoms section. Remove one.");
      const ahead = new Lines(text, name);
      ahead.skipTo(text.length - lines.remaining);
      const stated = /#\s*([a-z]+)(?:\/\w+)?\s*$/.exec(line)?.[1];
      readAtoms(lines, stated ?? guessStyle(rowsOf(ahead), typeCount, lines.fail), atoms);
    }
  }
  if (atoms.species.length === 0) throw new InputError(`${name} has no Atoms section. It may be cut short.`);
  nameAtoms(atoms, typeCount, names, name);
  return { ...atoms.sorted(/\bunits = (\w+)/.exec(title)?.[1]), format: "LAMMPS data", frames: 1 };
}
