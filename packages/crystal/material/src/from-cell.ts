import { InputError, speciesIndex, type SitePotential, type Vector3 } from "@optatc/core";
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
  obtuseBasis,
  primitiveCell,
  separations,
  symmetrised,
  type Cell,
  type Crystal,
  type Lattice,
} from "@optatc/lattice";
import { mapped, relaxCell, symmetricStrains, withRelaxedMotif } from "./relax-cell.js";

/** The atoms of a periodic cell, as `parseStructure` reads them from a file. */
export interface CrystalCell {
  /** Each atom's element. */
  readonly species: readonly string[];
  /** x, y, z for each atom. */
  readonly positions: ArrayLike<number>;
  /** The three cell vectors. */
  readonly cell?: readonly Vector3[];
  /** Whether each is a period. A flat sheet repeats along the first two, and a chain along the first. Default: all are. */
  readonly periodic?: readonly boolean[];
  /** Each atom's charge. Any but zero is refused. */
  readonly charges?: ArrayLike<number>;
  /** What messages call the cell. */
  readonly name?: string;
}

/** The most atoms in a given cell, and in the primitive cell that it reduces to. */
export const CELL_LIMITS = { atoms: 20_000, primitive: 128 } as const;

/** Positions within this many atomic distances are meant to be the same: about 0.01 Å, which allows for 0.333 as a third. */
const ROUNDING = 4e-3;
/** Atoms overlap within this share of the atomic distance, or within this many Å if that is less. */
const OVERLAP_SHARE = 0.3;
const OVERLAP = 0.6;

/** The edge of a cube with the volume of one atom. */
function atomicDistance({ basis, motif }: Cell): number {
  return (Math.abs(mat.determinant(mat.from(basis))) / motif.length) ** (1 / basis.length);
}

function checkedCell(given: CrystalCell, potential: SitePotential, refuse: (problem: string) => never): Cell {
  if (!Array.isArray(given.species) || !given.positions) refuse("needs species, positions and cell");
  const { cell = [], periodic = cell.map(() => true), positions, species: names } = given;
  const basis = cell.filter((_, k) => periodic[k]);
  if (basis.length === 0)
    refuse('has no periodic cell. Give one, as in extended XYZ\'s Lattice="…" or a POSCAR');
  if (names.length === 0 || positions.length !== 3 * names.length)
    refuse("must have atoms, with three coordinates each");
  if (names.length > CELL_LIMITS.atoms)
    refuse(`has ${names.length} atoms, over the limit of ${CELL_LIMITS.atoms}. Give a smaller cell`);
  if (Array.from(given.charges ?? []).some((charge) => charge !== 0))
    refuse(
      "gives its atoms charges. Charged crystals and long-range Coulomb forces are not supported: the far field here is elastic. If the potential needs no charges, remove them",
    );
  const motif = names.map((_, atom) => vec.sub(vec.at(positions, atom), vec.at(positions, 0)));
  const size = Math.max(...basis.map(vec.norm));
  if (![...basis, ...motif].every((vector) => vec.norm(vector) < 1e6 * size))
    refuse("has a coordinate that is not finite, or is far outside the cell");
  const flat = (vector: Vector3): Vector3 => vec.from(vector.slice(0, basis.length));
  if ([...basis, ...motif].some((vector) => vec.norm(vec.sub(vector, flat(vector))) > 1e-4 * size))
    refuse(
      "does not repeat along all three cell vectors, and is no flat sheet in the xy plane or chain along x. Make it periodic",
    );
  if (
    !(
      Math.abs(mat.determinant(mat.from(basis.map(flat)))) >
      1e-6 * basis.reduce((box, vector) => box * vec.norm(vector), 1)
    )
  )
    refuse("has a cell without volume. Give independent cell vectors");
  const kinds = new Set(names);
  const alone = kinds.size === 1 && (potential.species?.length ?? 1) === 1;
  if (!alone && names.some((name) => /^\d+$/.test(name)))
    refuse("numbers its atom types. Name them in order with crystal.elements (--element A,B)");
  if (!alone && !potential.species)
    refuse(`holds ${[...kinds].join(", ")}, but the potential ${potential.name} has one species`);
  const species = names.map((name) => (/^\d+$/.test(name) ? 0 : speciesIndex(potential, name)));
  const checked = { basis: obtuseBasis(basis.map(flat)), motif: motif.map(flat), species };
  const gapTo = separations(checked, Math.min(OVERLAP, OVERLAP_SHARE * atomicDistance(checked)));
  checked.motif.forEach((position, atom) => {
    for (let other = 0; other < atom; other++) {
      const gap = gapTo(position, other);
      if (gap)
        refuse(
          `has atoms ${other + 1} and ${atom + 1} only ${vec.norm(gap).toPrecision(2)} apart, counting periodic images. Remove one of them`,
        );
    }
  });
  return checked;
}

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

/** The crystal as one of the named structures, turned as the given cell is, if it is one. */
function recognised(crystal: Crystal): Crystal | undefined {
  const { lattice, potential } = crystal;
  const own = motifOf(crystal).map((atom) => atom.species);
  const present = [...new Set(own)];
  for (const named of namedLike(crystal)) {
    const kinds = kindsOf(named.name);
    if (present.length !== (kinds ? 2 : 1)) continue;
    for (const order of [present, present.toReversed()]) {
      const motifSpecies = own.map((_, m) => order[kinds?.[m] ?? 0]);
      const turns = congruences({ lattice: named, motifSpecies }, { lattice, motifSpecies: own }, 1e-6)
        .map(({ rotation }) => rotation)
        .filter((rotation) => mat.determinant(rotation) > 0);
      if (turns.length === 0) continue;
      const [rotation] = turns.sort((p, q) => q[0][0] + q[1][1] + q[2][2] - (p[0][0] + p[1][1] + p[2][2]));
      const upright = rotation.every((row, i) =>
        row.every((entry, j) => Math.abs(entry - Number(i === j)) < 1e-9),
      );
      const elements = order.map((species) => potential.species?.[species] ?? "");
      return {
        lattice: upright ? named : mapped(named, rotation),
        potential,
        species: motifSpecies[0],
        ...(kinds
          ? { motifSpecies, elements }
          : crystal.element !== undefined && { element: crystal.element }),
      };
    }
  }
  return undefined;
}

/** The stress-free crystal of a periodic cell, with a primitive cell unless `reduce` is false. */
export function crystalFromCell(given: CrystalCell, potential: SitePotential, reduce = true): Crystal {
  const refuse = (problem: string): never => {
    throw new InputError(`${given.name ?? "The crystal's cell"} ${problem}.`);
  };
  const checked = checkedCell(given, potential, refuse);
  const tidied = (whole: Cell, axes: readonly Vector3[]): Crystal => {
    const cell = reduce ? primitiveCell(whole, ROUNDING * atomicDistance(whole)) : whole;
    if (cell.motif.length > CELL_LIMITS.primitive) {
      refuse(
        `has ${cell.motif.length} atoms in its ${reduce ? "primitive " : ""}cell, over the limit of ${CELL_LIMITS.primitive}. Give the perfect crystal, without defects or thermal displacements`,
      );
    }
    const motifSpecies = [...cell.species];
    const lattice = symmetrised({ lattice: latticeOf(cell, axes), motifSpecies }, ROUNDING);
    const names = [...new Set(motifSpecies)].map(
      (species) => potential.species?.[species] ?? given.species[0],
    );
    const contents =
      names.length > 1 ? { motifSpecies, elements: names } : !/^\d+$/.test(names[0]) && { element: names[0] };
    return { lattice, potential, species: motifSpecies[0], ...contents };
  };
  const axes = (given.cell ?? []).filter((_, k) => given.periodic?.[k] ?? true);
  let crystal = tidied(
    checked,
    axes.map((axis) => vec.from(axis.slice(0, axes.length))),
  );
  // Relaxing may bring out symmetry that the given cell lacked, and with it a smaller cell.
  for (let pass = 0; pass < 2; pass++) {
    const relaxed = relaxCell(withRelaxedMotif(crystal), symmetricStrains(crystal));
    const motif = motifOf(relaxed);
    const { basis, axes: strained } = relaxed.lattice;
    crystal =
      pass > 0
        ? relaxed
        : tidied(
            { basis, motif: motif.map((atom) => atom.position), species: motif.map((atom) => atom.species) },
            strained,
          );
  }
  return recognised(crystal) ?? crystal;
}

/** A named structure turned into its standard axes. Any other crystal, and one that is there already, comes back as it is. */
export function inStandardAxes(crystal: Crystal): Crystal {
  const { lattice } = crystal;
  if (!LATTICE_NAMES.includes(lattice.name)) return crystal;
  const { axes } = createLattice({ lattice: lattice.name, a: lattice.a, c: lattice.c });
  if (axes.every((axis, k) => vec.norm(vec.sub(axis, lattice.axes[k])) < 1e-9 * lattice.a)) return crystal;
  const back = mat.multiply(
    mat.transpose(mat.from(axes)),
    mat.inverse(mat.transpose(mat.from(lattice.axes))),
  );
  const deformation = mat.multiply(back, mat.multiply(lattice.deformation, mat.transpose(back)));
  return { ...crystal, lattice: { ...mapped(lattice, back), deformation } };
}
