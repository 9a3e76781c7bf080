import {
  createLattice,
  kindsOf,
  motifOf,
  siteKey,
  sitePosition,
  sitesAround,
  type Crystal,
} from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { lennardJones } from "@optatc/potential-lj";
import { seededRandom } from "../../../../tools/fuzz/mutate.js";
import { placeDefects, type PointDefect } from "../src/index.js";

const NAMES = ["Ni", "Al", "H"];

/** A crystal for geometry alone: its potential only names the species. */
export function geometry(name: string, a = 3): Crystal {
  const potential = { ...lennardJones({}), species: NAMES };
  const motifSpecies = kindsOf(name);
  return {
    lattice: createLattice({ lattice: name, a }),
    potential,
    species: motifSpecies?.[0] ?? 0,
    motifSpecies,
  };
}

/** The periodic cell of n conventional cells along each axis, centred on the origin, with these defects unrelaxed. */
export function cellOf(crystal: Crystal, n: number, defects: PointDefect[] = []) {
  const { lattice } = crystal;
  const cell = lattice.axes.map((axis) => vec.scale(axis, n));
  const toCell = mat.inverse(mat.transpose(mat.from(cell)));
  const inside = (offset) => mat.apply(toCell, offset).every((x) => Math.floor(x + 0.5 + 1e-9) === 0);
  const placed = placeDefects(crystal, defects);
  const removed = new Set(placed.flatMap((defect) => defect.removed.map(siteKey)));
  const motif = motifOf(crystal);
  const atoms = [
    ...sitesAround(lattice, vec.zero, 1.2 * n * lattice.a, inside)
      .filter(({ site }) => !removed.has(siteKey(site)))
      .map(({ site, offset }) => ({ at: offset, species: motif[site.index].species })),
    ...placed
      .flatMap(({ added }) => added)
      .map(({ site, shift, species }) => ({ at: vec.add(sitePosition(lattice, site), shift), species })),
  ];
  return {
    positions: atoms.flatMap(({ at }) => at),
    species: atoms.map(({ species }) => NAMES[species]),
    cell,
  };
}

/** The rotation by the vector's length about it. */
export function rotation(turn) {
  const [angle, axis] = [vec.norm(turn), vec.unit(turn)];
  const cross = mat.transpose(mat.from(mat.identity.map((e) => vec.cross(axis, e))));
  return mat.of(
    (i, j) =>
      Math.cos(angle) * Number(i === j) +
      Math.sin(angle) * cross[i][j] +
      (1 - Math.cos(angle)) * axis[i] * axis[j],
  );
}

/** A cell as molecular dynamics leaves it: shaken, slid, wrapped, scaled and turned. */
export function disguised(atoms, { noise = 0, scale = 1.02, turn = [0.3, -1.1, 0.7], seed = 1 } = {}) {
  const random = seededRandom(seed);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const toCell = mat.inverse(mat.transpose(mat.from(atoms.cell)));
  const cell = atoms.cell.map((edge) => vec.scale(mat.apply(rotation(turn), edge), scale));
  const positions = atoms.species.flatMap((_, atom) => {
    const shaken = vec.add(vec.at(atoms.positions, atom), [normal(), normal(), normal()], noise);
    return vec.combine(
      cell,
      mat.apply(toCell, shaken).map((x) => x + 0.013 - Math.floor(x + 0.013)),
    );
  });
  return { ...atoms, positions, cell };
}

/** The atoms that pass a test of their position. */
export function part(atoms, keep) {
  const kept = [...atoms.species.keys()].filter((atom) => keep(vec.at(atoms.positions, atom)));
  return {
    ...atoms,
    positions: kept.flatMap((atom) => vec.at(atoms.positions, atom)),
    species: kept.map((atom) => atoms.species[atom]),
  };
}
