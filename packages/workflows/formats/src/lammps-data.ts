import { mat, vec } from "@optatc/linalg";
import { boxed, lines, triple, word, type Atoms } from "./atoms.js";
import { tiltedBox } from "./periodic-box.js";

/** The deformed atoms as a LAMMPS data file for `atom_style atomic`, in pieces. Type n is species n − 1. */
export function* toLammpsData(atoms: Atoms): Generator<string> {
  const { positions, order, freeCount, low, high, vectors, periodic } = boxed(atoms);
  const box = atoms.cell && tiltedBox(vectors, atoms.cell.length);
  if (box)
    for (const atom of order) positions.set(mat.apply(box.rotation, vec.at(positions, atom)), 3 * atom);
  const bounds = (k: number): string =>
    box && periodic[k] ? `${-box.lengths[k] / 2} ${box.lengths[k] / 2}` : `${low[k]} ${high[k]}`;
  const massOf = (species: number): number => {
    const mass = atoms.masses?.[species] ?? 0;
    return mass > 0 ? mass : 1;
  };
  yield [
    `LAMMPS data file by optatc; boundary ${periodic.map((flag) => (flag ? "p" : "f")).join(" ")}; group free id <= ${freeCount}`,
    "",
    `${order.length} atoms`,
    `${atoms.speciesNames.length} atom types`,
    "",
    ...["x", "y", "z"].map((axis, k) => `${bounds(k)} ${axis}lo ${axis}hi`),
    ...(box?.tilts.some(Boolean) ? [`${box.tilts.join(" ")} xy xz yz`] : []),
    "",
    "Masses",
    "",
    ...atoms.speciesNames.map((name, k) => `${k + 1} ${massOf(k)} # ${word(name)}`),
    "",
    "Atoms # atomic",
    "\n",
  ].join("\n");
  yield* lines(order.length, (k) => `${k + 1} ${atoms.species[order[k]] + 1} ${triple(positions, order[k])}`);
}
