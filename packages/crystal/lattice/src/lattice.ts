import { InputError, type Matrix3, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { STRUCTURES, type Rows, type Structure } from "./structures.js";

/** A periodic lattice under a uniform deformation. Site m of cell ξ sits at F · (Σ ξₖ basisₖ + motifₘ). */
export interface Lattice {
  /** The structure's name, such as `fcc`, or `custom`. */
  readonly name: string;
  /** The number of directions in which fields vary (d). */
  readonly dimension: number;
  /** The lattice constant. */
  readonly a: number;
  /** hcp's second constant. */
  readonly c?: number;
  /**
   * Reduced primitive vectors before deformation, one for each displacement component (n).
   * A vector beyond `dimension` is a period of every field, as along a straight dislocation.
   */
  readonly basis: readonly Vector3[];
  /** The conventional cell's axes before deformation. Users give positions in these. */
  readonly axes: readonly Vector3[];
  /** The macroscopic deformation gradient (F). */
  readonly deformation: Matrix3;
  /** The nearest-neighbour distance before deformation. */
  readonly spacing: number;
  /**
   * Where the atoms of one primitive cell sit: F times these are their relaxed positions.
   * The first is at the origin. Default: that one alone.
   */
  readonly motif?: readonly Vector3[];
}

/** Describes a lattice, by `lattice` or by `basis`. */
export interface LatticeOptions {
  /** A structure's name, such as `triangular`, `fcc`, `bcc`, `hcp` or `diamond`, in any letter case. */
  readonly lattice?: string;
  /** One, two or three primitive vectors, in units of `a`. */
  readonly basis?: readonly (readonly number[])[];
  /** The lattice constant. Default: 1. */
  readonly a?: number;
  /** hcp's second constant. Default: that of close-packed spheres. */
  readonly c?: number;
  /** F, by rows. Default: the identity. */
  readonly deformation?: readonly (readonly number[])[];
}

/** The lattices known by name. */
export const LATTICE_NAMES: readonly string[] = [...STRUCTURES.keys()];

/** Selling's reduction: the basis, with minus its sum, has no acute angle. Its Kuhn simplices are then Delaunay. */
export function obtuseBasis(basis: readonly Vector3[]): Vector3[] {
  const superbase = [...basis, vec.combine(basis, [-1, -1, -1])];
  for (let changed = true; changed;) {
    changed = false;
    for (let i = 0; i < superbase.length; i++) {
      for (let j = 0; j < i; j++) {
        const [v, w] = [superbase[i], superbase[j]];
        if (vec.dot(v, w) <= 1e-12 * vec.norm(v) * vec.norm(w)) continue;
        superbase.forEach((other, k) => {
          if (k !== j) superbase[k] = k === i ? vec.scale(v, -1) : vec.add(other, v, 2 / (basis.length - 1));
        });
        changed = true;
      }
    }
  }
  return superbase.sort((v, w) => Math.round(1e9 * (vec.norm(v) / vec.norm(w) - 1))).slice(0, basis.length);
}

function isSquare(rows: Rows, size: number): boolean {
  return rows.length === size && rows.every((row) => row.length === size && row.every(Number.isFinite));
}

function cellOf({ lattice, basis }: LatticeOptions): Structure {
  if (basis && lattice !== undefined)
    throw new InputError("Give crystal.lattice or crystal.basis, not both.");
  if (!basis) {
    const cell = STRUCTURES.get(lattice?.toLowerCase() ?? "");
    if (cell) return cell;
    const cause = lattice === undefined ? "No lattice is given" : `The lattice "${lattice}" is unknown`;
    throw new InputError(
      `${cause}. Choose one of ${LATTICE_NAMES.join(", ")}, or give a Bravais crystal.basis or a crystal.file.`,
    );
  }
  if (basis.length < 1 || basis.length > 3 || !isSquare(basis, basis.length)) {
    throw new InputError("crystal.basis must be d vectors of d numbers each, with d = 1, 2 or 3.");
  }
  const box = basis.reduce((volume, row) => volume * Math.hypot(...row), 1);
  if (!(Math.abs(mat.determinant(mat.from(basis))) > 1e-6 * box)) {
    throw new InputError("The vectors of crystal.basis are linearly dependent. Give a primitive cell.");
  }
  return { axes: basis };
}

/** Builds a lattice by name or from a Bravais basis. */
export function createLattice(options: LatticeOptions): Lattice {
  const cell = cellOf(options);
  const dimension = cell.axes.length;
  const { a = 1, deformation: rows } = options;
  if (!(a > 0 && Number.isFinite(a))) throw new InputError(`crystal.a is ${a}. Give a positive length.`);
  if (rows && !isSquare(rows, dimension)) {
    throw new InputError(
      `crystal.deformation must be ${dimension} rows of ${dimension} numbers for this lattice.`,
    );
  }
  const deformation = mat.from(rows ?? []);
  if (!(mat.determinant(deformation) > 0)) {
    throw new InputError(
      "crystal.deformation must have a positive determinant. Give F = I + strain, not the strain.",
    );
  }
  const name = options.lattice?.toLowerCase() ?? "custom";
  if (options.c !== undefined && name !== "hcp")
    throw new InputError(`crystal.c is hcp's second constant, and the lattice is ${name}. Leave it out.`);
  const c = name === "hcp" ? (options.c ?? a * cell.axes[2][2]) : undefined;
  if (c !== undefined && !(c > 0.01 * a && c < 100 * a))
    throw new InputError(`crystal.c is ${c}, and a is ${a}. Give a length, about 1.6 a.`);
  const scaled = (vectors: Rows): Vector3[] =>
    vectors.map((row, k) => (c && k === 2 ? [0, 0, c] : vec.scale(vec.from(row), a)));
  const axes = scaled(cell.axes);
  const basis = obtuseBasis(scaled(cell.basis ?? cell.axes));
  const motif = cell.motif?.map((place) => vec.combine(axes, place));
  const spacing = nearestDistance(basis, motif);
  return { name, dimension, a, ...(c && { c }), basis, axes, deformation, spacing, ...(motif && { motif }) };
}

/** The least distance between two atoms, given an obtuse basis and the motif. */
export function nearestDistance(basis: readonly Vector3[], motif: readonly Vector3[] = []): number {
  // The shortest vector of a lattice is a sum of some vectors of its obtuse basis.
  const sums = Array.from({ length: 2 ** basis.length - 1 }, (_, k) =>
    vec.combine(basis, [(k + 1) & 1, ((k + 1) >> 1) & 1, (k + 1) >> 2]),
  );
  let least = Math.min(...sums.map(vec.norm));
  const toCells = mat.inverse(mat.transpose(mat.from(basis)));
  motif.forEach((from, m) => {
    for (const to of motif.slice(0, m)) {
      const bond = vec.sub(to, from);
      let image = vec.sub(bond, vec.combine(basis, mat.apply(toCells, bond).map(Math.round)));
      // Those sums also bound the Wigner-Seitz cell, so stepping by them ends at the nearest image.
      for (let length = Infinity; vec.norm(image) < length * (1 - 1e-12);) {
        length = vec.norm(image);
        for (const sum of sums)
          image = vec.add(image, sum, -Math.round(vec.dot(image, sum) / vec.dot(sum, sum)));
      }
      least = Math.min(least, vec.norm(image));
    }
  });
  return least;
}

/** For each atom of a named compound's motif, which of its two elements it is. Nothing for any other lattice. */
export function kindsOf(name: string): readonly number[] | undefined {
  return STRUCTURES.get(name)?.kinds;
}

/** The number of atoms in a primitive cell. */
export function motifSize(lattice: Lattice): number {
  return lattice.motif?.length ?? 1;
}

/** The matrix that takes integer coordinates to undeformed positions. Missing directions get unit vectors. */
export function cellMatrix(lattice: Lattice): Matrix3 {
  return mat.transpose(mat.from(lattice.basis));
}

/** The matrix that takes integer coordinates to deformed positions. */
export function deformedCell(lattice: Lattice): Matrix3 {
  return mat.multiply(lattice.deformation, cellMatrix(lattice));
}

/** Turning a crystal leaves less rounding error than this in its deformation. */
const TINY_STRAIN = 1e-12;

/** Whether a stress or a given deformation has strained the lattice. */
export function isDeformed({ deformation }: Lattice): boolean {
  return deformation.some((row, i) => vec.norm(vec.sub(row, mat.identity[i])) > TINY_STRAIN);
}

/** The deformed volume of a primitive cell: an area or a length in fewer dimensions. */
export function cellVolume(lattice: Lattice): number {
  return Math.abs(mat.determinant(deformedCell(lattice)));
}

/** The deformed volume per atom: an area or a length in fewer dimensions. */
export function volumePerAtom(lattice: Lattice): number {
  return cellVolume(lattice) / motifSize(lattice);
}

/** The deformed vector along which the atoms repeat and fields do not vary, as along a dislocation's line. */
export function periodOf(lattice: Lattice): Vector3 | undefined {
  const { basis, dimension } = lattice;
  return basis.length > dimension ? mat.transpose(deformedCell(lattice))[dimension] : undefined;
}

/** Where a point of the deformed crystal lay before the deformation, with nothing along a period. */
export function undeformedPoint({ deformation, dimension }: Lattice, position: Vector3): Vector3 {
  return vec.from(mat.apply(mat.inverse(deformation), position).slice(0, dimension));
}
