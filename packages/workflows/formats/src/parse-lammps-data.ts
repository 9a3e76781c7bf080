import { InputError, type Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { ATOM_STYLES, atomStyle } from "./atom-styles.js";
import { elementNamed } from "./elements.js";
import { LammpsAtoms, tiltedBox, type Box } from "./lammps-atoms.js";
import { checkAtomCount, failColumns, integer, Lines, wordsOf, type Source } from "./lines.js";
import type { Structure } from "./structure.js";
import { length, quoted, type Fail } from "./xyz-header.js";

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
  /** The mass of each type number or label, and the comment on it. */
  readonly masses: Map<string, { mass: number; comment: string }>;
}

/** Reads the header, whose first line is a title. */
function readHeader(lines: Lines): Map<string, number[]> {
  const header = new Map<string, number[]>();
  const inHeader = (line: string): boolean => lines.number === 1 || !SECTION.test(wordsOf(line).join(" "));
  for (let line; (line = lines.nextIf(inHeader)) !== undefined;) {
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
  // A file in two dimensions may leave out z, which LAMMPS then bounds by ±0.5.
  periodic[2] &&= header.has("zlo zhi");
  const bounds = [need("xlo xhi"), need("ylo yhi"), header.get("zlo zhi") ?? [-0.5, 0.5]];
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

function readAtoms(lines: Lines, style: string, atoms: LammpsAtoms): void {
  const { fail } = lines;
  const failAtHeading: Fail = lines.failAt();
  const columns = ATOM_STYLES.get(style) ?? [];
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

function readTypeNames(lines: Lines, section: string, { numbers, masses }: TypeNames): void {
  for (const row of rowsOf(lines)) {
    if (section !== "Masses" && section !== "Atom Type Labels") continue;
    const words = wordsOf(row);
    if (words.length !== 2) failColumns(words, `a line of ${section} has 2`, lines.fail);
    if (section === "Masses") {
      const mass = length(words[1], lines.fail);
      const comment = /#\s*([A-Za-z]+)\d*\s*$/.exec(row)?.[1] ?? "";
      masses.set(words[0].replace(/^[+0]+(?=\d)/, ""), { mass, comment });
    } else numbers.set(words[1], integer(words[0], "an atom type", lines.fail));
  }
}

/** Gives each atom, which has its type as written, its type number and its element. */
function nameAtoms(
  atoms: LammpsAtoms,
  typeCount: number,
  { numbers, masses }: TypeNames,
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
    const { mass, comment = "" } = masses.get(String(type)) ?? masses.get(label) ?? {};
    resolved.set(written, { type, element: elementNamed([label, comment], mass) ?? String(type) });
  }
  atoms.species.forEach((written, atom) => {
    const { type, element } = resolved.get(written)!;
    [atoms.types[atom], atoms.species[atom]] = [type, element];
  });
}

/** Reads a LAMMPS data file. A type's element comes from its label, else a comment on its mass, else the mass. */
export function parseLammpsData(source: Source): Structure {
  const { text, name } = source;
  const lines = new Lines(source);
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
  const names: TypeNames = { numbers: new Map(), masses: new Map() };
  for (let line; (line = lines.next()) !== undefined;) {
    const section = wordsOf(line).join(" ");
    if (section !== "Atoms") readTypeNames(lines, section, names);
    else {
      if (atoms.species.length > 0) lines.fail("there is a second Atoms section. Remove one.");
      const start = text.length - lines.remaining;
      const rows = function* (): Generator<string[]> {
        const ahead = new Lines(source);
        ahead.skipTo(start);
        for (const row of rowsOf(ahead)) yield wordsOf(row);
      };
      readAtoms(lines, atomStyle(line.slice("Atoms".length), rows, typeCount, lines.fail), atoms);
    }
  }
  if (atoms.species.length === 0) throw new InputError(`${name} has no Atoms section. It may be cut short.`);
  const flat = (): boolean => atoms.positions.every((value, k) => k % 3 < 2 || Math.abs(value) <= 0.5);
  if (!header.has("zlo zhi") && !header.has("cvec") && !flat())
    failAtHeader(
      'the header has no line for "zlo zhi", and the atoms do not lie in the plane z = 0. Add it.',
    );
  nameAtoms(atoms, typeCount, names, name);
  return { ...atoms.sorted(/\bunits = (\w+)/.exec(title)?.[1]), format: "LAMMPS data", frames: 1 };
}
