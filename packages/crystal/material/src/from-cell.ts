import { InputError, type SitePotential, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import {
  cellVolume,
  congruences,
  createLattice,
  kindsOf,
  LATTICE_NAMES,
  latticeOf,
  motifOf,
  motifSize,
  primitiveCell,
  symmetrised,
  type Cell,
  type Crystal,
  type Lattice,
} from "@optatc/lattice";
import { atomicDistance, CELL_LIMITS, checkedCell, traceCell, type CrystalCell } from "@optatc/structures";
import { mapped, relaxCell, symmetricStrains, withRelaxedMotif } from "./relax-cell.js";

/** Positions within this many atomic distances are meant to be the same: about 0.01 Å, which allows for 0.333 as a third. */
const ROUNDING = 4e-3;

/** The named lattices that have a crystal's volume and could be congruent to it. */
function namedLike({ lattice }: Crystal): Lattice[] {
  const volume = cellVolume(lattice);
  return LATTICE_NAMES.flatMap((name) => {
    const unit = createLattice({ lattice: name });
    if (unit.dimension !== lattice.dimension || motifSize(unit) !== motifSize(lattice)) return [];
    if (unit.c === undefined)
      return [createLattice({ lattice: name, a: (volume / cellVolume(unit)) ** (1 / unit.dimension) })];
    return lattice.basis.map(vec.norm).flatMap((a) => {
      const c = volume / ((Math.sqrt(3) / 2) * a * a);
      return c > a / 10 && c < 10 * a ? [createLattice({ lattice: name, a, c })] : [];
    });
  });
}

/** The crystal as one of the named structures, turned as the given cell is, if it is one, and where its first atom then lies. */
function recognised(crystal: Crystal): { crystal: Crystal; start: Vector3 } | undefined {
  const { lattice, potential } = crystal;
  const own = motifOf(crystal).map((atom) => atom.species);
  const present = [...new Set(own)];
  for (const named of namedLike(crystal)) {
    const kinds = kindsOf(named.name);
    if (present.length !== (kinds ? 2 : 1)) continue;
    for (const order of [present, present.toReversed()]) {
      const motifSpecies = own.map((_, m) => order[kinds?.[m] ?? 0]);
      const turns = congruences(
        { lattice: named, motifSpecies },
        { lattice, motifSpecies: own },
        1e-6,
      ).filter(({ rotation }) => mat.determinant(rotation) > 0);
      if (turns.length === 0) continue;
      const [{ rotation, translation }] = turns.sort(
        ({ rotation: p }, { rotation: q }) => q[0][0] + q[1][1] + q[2][2] - (p[0][0] + p[1][1] + p[2][2]),
      );
      const upright = rotation.every((row, i) =>
        row.every((entry, j) => Math.abs(entry - Number(i === j)) < 1e-9),
      );
      const elements = order.map((species) => potential.species?.[species] ?? "");
      const found = {
        lattice: upright ? named : mapped(named, rotation),
        potential,
        species: motifSpecies[0],
        ...(kinds
          ? { motifSpecies, elements }
          : crystal.element !== undefined && { element: crystal.element }),
      };
      return { crystal: found, start: vec.scale(translation, -1) };
    }
  }
  return undefined;
}

/** The stress-free crystal of a periodic cell, with a primitive cell unless `reduce` is false. */
export function crystalFromCell(given: CrystalCell, potential: SitePotential, reduce = true): Crystal {
  const checked = checkedCell(given, potential);
  const reduced = (whole: Cell): Cell =>
    reduce ? primitiveCell(whole, ROUNDING * atomicDistance(whole)) : whole;
  const primitive = reduced(checked);
  if (primitive.motif.length > CELL_LIMITS.primitive) {
    throw new InputError(
      `${given.name ?? "The crystal's cell"} has ${primitive.motif.length} atoms in its ${reduce ? "primitive " : ""}cell, over the limit of ${CELL_LIMITS.primitive}. Give the perfect crystal, without defects or thermal displacements.`,
    );
  }
  const relaxed = (cell: Cell, axes: readonly Vector3[]): Crystal => {
    const motifSpecies = [...cell.species];
    const lattice = symmetrised({ lattice: latticeOf(cell, axes), motifSpecies }, ROUNDING);
    const names = [...new Set(motifSpecies)].map(
      (species) => potential.species?.[species] ?? given.species[0],
    );
    const contents =
      names.length > 1 ? { motifSpecies, elements: names } : !/^\d+$/.test(names[0]) && { element: names[0] };
    const crystal = { lattice, potential, species: motifSpecies[0], ...contents };
    return relaxCell(withRelaxedMotif(crystal), symmetricStrains(crystal));
  };
  const once = relaxed(primitive, checked.axes);
  // Relaxing may bring out symmetry that the given cell lacked, and with it a smaller cell.
  const atoms = motifOf(once);
  const [motif, species] = [atoms.map((atom) => atom.position), atoms.map((atom) => atom.species)];
  const twice = relaxed(reduced({ basis: once.lattice.basis, motif, species }), once.lattice.axes);
  const { crystal, start } = recognised(twice) ?? { crystal: twice, start: vec.zero };
  return {
    ...crystal,
    ...traceCell(checked, primitive.motif, crystal.lattice, { axes: twice.lattice.axes, start }),
  };
}

/** A named structure turned into its standard axes. Any other crystal, and one that is there already, comes back as it is. */
export function inStandardAxes(crystal: Crystal): Crystal {
  const { lattice } = crystal;
  if (!LATTICE_NAMES.includes(lattice.name)) return crystal;
  const { axes } = createLattice({ lattice: lattice.name, a: lattice.a, c: lattice.c });
  if (axes.every((axis, k) => vec.norm(vec.sub(axis, lattice.axes[k])) < 1e-9 * lattice.a)) return crystal;
  const back = mat.multiply(mat.transpose(mat.from(axes)), mat.toBasis(lattice.axes));
  const deformation = mat.turn(back, lattice.deformation);
  return { ...crystal, lattice: { ...mapped(lattice, back), deformation } };
}
