import { getOrCompute } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { positionColumns } from "./dump-positions.js";
import { elementNamed } from "./elements.js";
import { LammpsAtoms, tiltedBox, type Box } from "./lammps-atoms.js";
import { checkAtomCount, failColumns, integer, Lines, wordsOf, type Source } from "./lines.js";
import type { Structure } from "./structure.js";
import { length, quoted, type Fail } from "./xyz-header.js";

/** The next line with content, which must exist. */
function need(lines: Lines, what: string): string[] {
  for (let line; (line = lines.next()) !== undefined;) if (!line.startsWith("#")) return wordsOf(line);
  return lines.fail(`the file ends before ${what}. It may be cut short.`);
}

function readBox(lines: Lines, heading: readonly string[]): Box {
  const flags = heading.filter((word) => /^[pfsm]{2}$/.test(word));
  const periodic = [0, 1, 2].map((axis) => (flags[axis] ?? "pp") === "pp");
  const width = heading.includes("abc") ? 4 : heading.includes("xy") ? 3 : 2;
  const rows = periodic.map(() => {
    const words = need(lines, "the box's bounds");
    if (words.length !== width) failColumns(words, `these bounds take ${width}`, lines.fail);
    return words.map((word) => length(word, lines.fail));
  });
  const [low, high, tilts, origin] = [0, 1, 2, 3].map((k) => vec.from(rows.map((row) => row[k] ?? 0)));
  if (width === 4) return { cell: rows.map(vec.from), origin, periodic };
  // A dump gives the upright box that holds the tilted one.
  const [xy, xz, yz] = tilts;
  const overhang = (pick: typeof Math.min): number[] => [pick(0, xy, xz, xy + xz), pick(0, yz)];
  const [below, above] = [Math.min, Math.max].map((pick) => vec.from(overhang(pick)));
  return { ...tiltedBox(vec.sub(low, below), vec.sub(high, above), tilts), periodic };
}

function readAtoms(lines: Lines, names: readonly string[], count: number, box: Box): LammpsAtoms {
  const { fail } = lines;
  const failAtHeading: Fail = lines.failAt();
  const { coordinates, images, cartesian } = positionColumns(names, box, failAtHeading);
  const [id, type, element, label, mass, charge] = ["id", "type", "element", "typelabel", "mass", "q"].map(
    (name) => names.indexOf(name),
  );
  checkAtomCount(count, lines, failAtHeading);
  const periodic = box.periodic.map((repeats, axis) => repeats && coordinates[axis] >= 0);
  const atoms = new LammpsAtoms(count, { ...box, periodic }, failAtHeading);
  const written = new Set<string | undefined>();
  const elements = new Map<string, string | undefined>();
  const elementOf = (name = "", weight?: string): string | undefined => {
    return getOrCompute(elements, `${name} ${weight}`, () => {
      const value = weight === undefined ? undefined : length(weight, fail);
      // Without `dump_modify element`, LAMMPS calls every type C, so a mass says more than that name.
      return (name === "C" && elementNamed([], value)) || elementNamed([name], value);
    });
  };
  for (let atom = 0; atom < count; atom++) {
    const words = need(lines, `atom ${atom + 1} of ${count}`);
    if (words[0] === "ITEM:") fail(`the frame should have ${count} atoms, but it ends after ${atom}.`);
    if (words.length !== names.length) failColumns(words, `ITEM: ATOMS lists ${names.length}`, fail);
    const x = vec.from(coordinates.map((column) => (column < 0 ? 0 : length(words[column], fail))));
    atoms.positions.set(cartesian(x), 3 * atom);
    images.forEach((column, axis) => {
      if (column >= 0) atoms.unwrap(atom, axis, integer(words[column], "an image flag", fail));
    });
    if (id >= 0) atoms.ids[atom] = integer(words[id], "an atom ID", fail);
    if (charge >= 0) atoms.charges[atom] = length(words[charge], fail);
    // With `dump_modify types labels`, the type column holds names.
    const numbered = type >= 0 && !/^[\p{L}_]/u.test(words[type]);
    if (numbered) atoms.types[atom] = integer(words[type], "an atom type", fail);
    const name = words[element] ?? words[label] ?? (numbered ? undefined : words[type]);
    written.add(name);
    atoms.species.push(elementOf(name, words[mass]) ?? name ?? String(atoms.types[atom] || 1));
  }
  const allCarbon = written.size === 1 && written.has("C") && mass < 0;
  if (allCarbon && atoms.types.some((other) => other !== atoms.types[0]))
    atoms.types.forEach((number, atom) => (atoms.species[atom] = String(number)));
  return atoms;
}

/** Reads the last frame of a LAMMPS text dump of style `atom` or `custom`. The earlier frames are only counted. */
export function parseLammpsDump(source: Source): Structure {
  const { text } = source;
  const starts = Array.from(text.matchAll(/ITEM:[^\S\n]+NUMBER[^\S\n]+OF/g), (match) => match.index);
  const lines = new Lines(source);
  lines.skipTo(starts.at(-1) ?? 0);
  let count: number | undefined;
  let box: Box | undefined;
  for (;;) {
    const words = need(lines, "ITEM: ATOMS");
    const line = words.join(" ");
    if (line === "ITEM: NUMBER OF ATOMS")
      count = integer(need(lines, "the number of atoms").join(" "), "a number of atoms", lines.fail);
    else if (line.startsWith("ITEM: NUMBER OF"))
      lines.fail("this dump holds no atoms. Write one with the style atom or custom.");
    else if (line.startsWith("ITEM: BOX BOUNDS")) box = readBox(lines, words);
    else if (words[0] === "ITEM:" && words[1] === "ATOMS") {
      if (count === undefined || !box)
        return lines.fail("ITEM: NUMBER OF ATOMS and ITEM: BOX BOUNDS must come before the atoms.");
      const atoms = readAtoms(lines, words.slice(2), count, box);
      const extra = lines.next();
      if (extra !== undefined && !/^(?:#|ITEM:)/.test(extra))
        lines.fail(`${quoted(extra)} follows the frame's ${count} atoms. Correct ITEM: NUMBER OF ATOMS.`);
      const units = /ITEM:\s+UNITS\s+(\w+)/.exec(text.slice(0, starts[0]))?.[1];
      return { ...atoms.sorted(units), format: "LAMMPS dump", frames: starts.length };
    } else if (words[0] === "ITEM:") need(lines, "ITEM: ATOMS");
    else lines.fail(`expected a line that starts with ITEM:, not ${quoted(line)}.`);
  }
}
