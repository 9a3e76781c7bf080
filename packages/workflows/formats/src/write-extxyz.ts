import { boxed, lines, triple, word, type Atoms } from "./atoms.js";
import { symbolOf } from "./elements.js";

/** What a file holds besides the atoms, and what makes them one frame of a trajectory. */
export interface FrameOptions {
  /** Further keys of the comment line. */
  readonly info?: Readonly<Record<string, number | string>>;
  /** Further columns by name, with a number for each atom. */
  readonly columns?: Readonly<Record<string, Float64Array>>;
  /** The atoms whose box is written, so that all frames have the same. */
  readonly boxOf?: Atoms;
}

/** A number that readers do not take for an integer. */
function real(value: number): string {
  return Number.isInteger(value) ? value.toFixed(1) : String(value);
}

/**
 * The deformed atoms as extended XYZ, in pieces. ASE takes only chemical symbols, so any other species is
 * written as X and keeps its name in a column `label`.
 */
export function* toExtxyz(
  atoms: Atoms,
  { info = {}, columns = {}, boxOf }: FrameOptions = {},
): Generator<string> {
  const own = boxed(atoms);
  const { positions, order } = own;
  const { low, vectors, periodic } = boxOf ? boxed(boxOf) : own;
  const symbols = atoms.speciesNames.map(symbolOf);
  const labels = symbols.includes(undefined) ? atoms.speciesNames.map((name) => ` ${word(name)}`) : undefined;
  const [names, further] = [Object.keys(columns).map((name) => `:${word(name)}:R:1`), Object.values(columns)];
  const header = [
    `Lattice="${vectors.flat().map(real).join(" ")}"`,
    `Origin="${low.map(real).join(" ")}"`,
    `Properties=species:S:1:pos:R:3:free:L:1:disp:R:3${names.join("")}${labels ? ":label:S:1" : ""}`,
    `pbc="${periodic.map((flag) => (flag ? "T" : "F")).join(" ")}"`,
    ...Object.entries(info).map(
      ([key, value]) => `${key}=${typeof value === "number" ? real(value) : word(value)}`,
    ),
  ];
  yield `${order.length}\n${header.join(" ")}\n`;
  yield* lines(order.length, (k) => {
    const atom = order[k];
    const species = atoms.species[atom];
    const free = atoms.free[atom] ? "T" : "F";
    const displacement = triple(atoms.displacements, atom);
    const values = further.map((column) => ` ${column[atom]}`).join("");
    return `${symbols[species] ?? "X"} ${triple(positions, atom)} ${free} ${displacement}${values}${labels?.[species] ?? ""}`;
  });
}
