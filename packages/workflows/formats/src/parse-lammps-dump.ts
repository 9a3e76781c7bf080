import { vec } from "@optatc/linalg";
import { symbolOf, symbolOfMass } from "./elements.js";
import { LammpsAtoms, tiltedBox, type Box } from "./lammps-atoms.js";
import { checkAtomCount, failColumns, integer, Lines, wordsOf } from "./lines.js";
import type { Structure } from "./structure.js";
import { length, quoted, type Fail } from "./xyz-header.js";

/** The suffixes of the position columns, best first: plain, unwrapped, scaled, and scaled and unwrapped. */
const POSITIONS = ["", "u", "s", "su"];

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
  const axes = (name: (axis: string) => string): number[] =>
    [..."xyz"].map((axis) => names.indexOf(name(axis)));
  const suffix = POSITIONS.find(
    (end) =>
      !axes((axis) => axis + end)
        .slice(0, 2)
        .includes(-1),
  );
  if (suffix === undefined)
    failAtHeading("the atoms have no positions. Dump x y z, xs ys zs, xu yu zu or xsu ysu zsu.");
  const position = axes((axis) => axis + suffix);
  const images = suffix.endsWith("u") ? [] : axes((axis) => `i${axis}`);
  const [id, type, element, label, mass, charge] = ["id", "type", "element", "typelabel", "mass", "q"].map(
    (name) => names.indexOf(name),
  );
  checkAtomCount(count, lines, failAtHeading);
  const atoms = new LammpsAtoms(count, box, failAtHeading);
  const scaled = suffix.startsWith("s");
  const named = new Map<string, string>();
  const nameOf = (word: string): string => {
    if (!named.has(word)) named.set(word, symbolOf(word) ?? word);
    return named.get(word) ?? word;
  };
  for (let atom = 0; atom < count; atom++) {
    const words = need(lines, `atom ${atom + 1} of ${count}`);
    if (words[0] === "ITEM:") fail(`the frame should have ${count} atoms, but it ends after ${atom}.`);
    if (words.length !== names.length) failColumns(words, `ITEM: ATOMS lists ${names.length}`, fail);
    const x = vec.from(position.map((column) => (column < 0 ? 0 : length(words[column], fail))));
    atoms.positions.set(scaled ? vec.add(box.origin, vec.combine(box.cell, x)) : x, 3 * atom);
    images.forEach((column, axis) => {
      if (column >= 0) atoms.unwrap(atom, axis, integer(words[column], "an image flag", fail));
    });
    if (id >= 0) atoms.ids[atom] = integer(words[id], "an atom ID", fail);
    if (charge >= 0) atoms.charges[atom] = length(words[charge], fail);
    // With `dump_modify types labels`, the type column holds names.
    const numbered = type >= 0 && !/^[\p{L}_]/u.test(words[type]);
    if (numbered) atoms.types[atom] = integer(words[type], "an atom type", fail);
    const written = words[element] ?? words[label] ?? (numbered ? undefined : words[type]);
    const weighed = written === undefined && mass >= 0 ? symbolOfMass(length(words[mass], fail)) : undefined;
    atoms.species.push(written === undefined ? (weighed ?? String(atoms.types[atom] || 1)) : nameOf(written));
  }
  // Without `dump_modify element`, LAMMPS calls every type C.
  if (named.size === 1 && named.has("C") && atoms.types.some((other) => other !== atoms.types[0]))
    atoms.types.forEach((number, atom) => (atoms.species[atom] = String(number)));
  return atoms;
}

/** Reads the last frame of a LAMMPS text dump of style `atom` or `custom`. The earlier frames are only counted. */
export function parseLammpsDump(text: string, name: string): Structure {
  const starts = Array.from(text.matchAll(/ITEM:[^\S\n]+NUMBER[^\S\n]+OF/g), (match) => match.index);
  const lines = new Lines(text, name);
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
