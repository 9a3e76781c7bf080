import { InputError, speciesIndex, type SitePotential, type Vector3 } from "@optatc/core";
import { obtuseBasis, PeriodicAtoms, type Cell } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { laidFlat, type FlatCell, type Refuse } from "./sheet.js";

/** The atoms of a periodic cell, as `parseStructure` reads them from a file. */
export interface CrystalCell {
  /** Each atom's element. */
  readonly species: readonly string[];
  /** x, y, z for each atom. */
  readonly positions: ArrayLike<number>;
  /** The three cell vectors. */
  readonly cell?: readonly Vector3[];
  /** Whether each is a period: two are in a flat sheet, and one in a chain. Default: all that span no vacuum. */
  readonly periodic?: readonly boolean[];
  /** Each atom's charge. Any but zero is refused. */
  readonly charges?: ArrayLike<number>;
  /** What messages call the cell. */
  readonly name?: string;
}

/** A given cell that has passed its checks, with its first atom at the origin and a reduced basis. */
export interface CheckedCell extends Cell, FlatCell {
  /** What messages call it. */
  readonly name: string;
}

/** The most atoms in a given cell, and in the primitive cell that it reduces to. */
export const CELL_LIMITS = { atoms: 20_000, primitive: 128 } as const;

/** Atoms overlap within this fraction of the atomic distance, or within this many Å if that is less. */
const OVERLAP_FRACTION = 0.3;
const OVERLAP = 0.6;

/** The edge of a cube with the volume of one atom. */
export function atomicDistance({ basis, motif }: Cell): number {
  return (Math.abs(mat.determinant(mat.from(basis))) / motif.length) ** (1 / basis.length);
}

function speciesOf(names: readonly string[], potential: SitePotential, refuse: Refuse): number[] {
  const kinds = [...new Set(names)];
  const alone = kinds.length === 1 && (potential.species?.length ?? 1) === 1;
  if (!alone && kinds.some((name) => /^\d+$/.test(name)))
    refuse("numbers its atom types. Name them in order with crystal.elements (--element A,B)");
  if (!alone && !potential.species)
    refuse(`holds ${kinds.join(", ")}, but the potential ${potential.name} has one species`);
  return names.map((name) => (/^\d+$/.test(name) ? 0 : speciesIndex(potential, name)));
}

function refuseOverlaps(cell: Cell, refuse: Refuse): void {
  const earlier = new PeriodicAtoms(cell.basis, Math.min(OVERLAP, OVERLAP_FRACTION * atomicDistance(cell)));
  cell.motif.forEach((position, atom) => {
    const other = earlier.near(position);
    if (other)
      refuse(
        `has atoms ${other.atom + 1} and ${atom + 1} only ${vec.norm(other.gap).toPrecision(2)} apart, counting periodic images. Remove one of them`,
      );
    earlier.add(position);
  });
}

/** Checks that a cell can be a crystal of a potential. A sheet or a chain comes back with two periods or one. */
export function checkedCell(given: CrystalCell, potential: SitePotential): CheckedCell {
  const { name = "The crystal's cell", cell = [], periodic = cell.map(() => true), positions } = given;
  const refuse = (problem: string): never => {
    throw new InputError(`${name} ${problem}.`);
  };
  if (!Array.isArray(given.species) || !positions) refuse("needs species, positions and cell");
  const count = given.species.length;
  const periods = cell.filter((_, k) => periodic[k]);
  if (periods.length === 0)
    refuse('has no periodic cell. Give one, as in extended XYZ\'s Lattice="…" or a POSCAR');
  if (count === 0 || positions.length !== 3 * count) refuse("must have atoms, with three coordinates each");
  if (count > CELL_LIMITS.atoms)
    refuse(`has ${count} atoms, over the limit of ${CELL_LIMITS.atoms}. Give a smaller cell`);
  if (Array.from(given.charges ?? []).some((charge) => charge !== 0))
    refuse(
      "gives its atoms charges. Charged crystals and long-range Coulomb forces are not supported: the far field here is elastic. If the potential needs no charges, remove them",
    );
  const atoms = given.species.map((_, atom) => vec.at(positions, atom));
  const size = Math.max(...periods.map(vec.norm));
  if (![...periods, ...atoms].every((vector) => vec.norm(vector) < 1e6 * size))
    refuse("has a coordinate that is not finite, or is far outside the cell");
  const cosines = mat.from(periods.map((u) => periods.map((v) => vec.dot(vec.unit(u), vec.unit(v)))));
  if (!(mat.determinant(cosines) > 1e-12)) refuse("has a cell without volume. Give independent cell vectors");
  const range = potential.shells === undefined ? potential.cutoff : Infinity;
  const flat = laidFlat({ cell, periodic, atoms }, range, refuse);
  const checked = {
    ...flat,
    name: given.name ?? "the cell",
    basis: obtuseBasis(flat.axes),
    species: speciesOf(given.species, potential, refuse),
  };
  refuseOverlaps(checked, refuse);
  return checked;
}
