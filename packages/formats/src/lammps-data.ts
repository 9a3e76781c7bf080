import { boxed, lines, triple, word, type Atoms } from "./atoms.js";

/** The deformed atoms as a LAMMPS data file for `atom_style atomic`, in pieces. Type n is species n − 1. */
export function* toLammpsData(atoms: Atoms): Generator<string> {
  const { positions, order, freeCount, low, high } = boxed(atoms);
  const massOf = (species: number): number => {
    const mass = atoms.masses?.[species] ?? 0;
    return mass > 0 ? mass : 1;
  };
  yield [
    `LAMMPS data file by optatc; boundary f f ${atoms.period === undefined ? "f" : "p"}; group free id <= ${freeCount}`,
    "",
    `${order.length} atoms`,
    `${atoms.speciesNames.length} atom types`,
    "",
    ...["x", "y", "z"].map((axis, k) => `${low[k]} ${high[k]} ${axis}lo ${axis}hi`),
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
