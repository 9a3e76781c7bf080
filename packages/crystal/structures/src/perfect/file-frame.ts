import { InputError, type Matrix3, type Vector3 } from "@optatc/core";
import {
  fromAxes,
  nearestSite,
  planeNormal,
  type Crystal,
  type FileFrame,
  type Lattice,
} from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { CheckedCell } from "./cell.js";

/** A point this many spacings off a sheet or a chain lies on it, so that a height may be rounded. */
const ON_SHEET = 0.02;

/** The matrix that takes coordinates in some axes to Cartesian ones. */
const matrixOf = (axes: readonly Vector3[]): Matrix3 => mat.transpose(mat.from(axes));

/** Coordinates without the noise of a change of axes. */
const tidy = (values: readonly number[]): number[] => values.map((value) => Number(value.toFixed(12)) + 0);

/**
 * Finds how a given cell lies in the lattice that it has relaxed to. `axes` are its periods there, `start` is about
 * where its first atom is, and `atoms` are those of one primitive cell before they relaxed.
 */
export function traceCell(
  given: CheckedCell,
  atoms: readonly Vector3[],
  lattice: Lattice,
  { axes, start }: { axes: readonly Vector3[]; start: Vector3 },
): Pick<Crystal, "file" | "motifShift"> {
  const periods = axes.map((axis) =>
    vec.sub(axis, nearestSite({ ...lattice, motif: undefined }, axis).shift),
  );
  const strain = mat.multiply(matrixOf(periods), mat.inverse(matrixOf(given.axes)));
  const shifts = atoms.map((atom) => nearestSite(lattice, vec.add(start, mat.apply(strain, atom))).shift);
  // The atoms' mean stays in place as they relax, and so does every point that the symmetry fixes.
  const mean = vec.mean(shifts);
  const [inside, outside] = [[...periods], mat.identity.slice(periods.length)];
  const vectors = given.periodic.map((repeats, k) =>
    repeats ? (inside.shift() ?? vec.zero) : vec.scale(outside.shift() ?? vec.zero, given.lengths[k]),
  );
  const origin = vec.sub(vec.sub(start, mean), vec.combine(vectors, given.first));
  const inAxes = (vector: Vector3): Vector3 => mat.apply(mat.inverse(matrixOf(lattice.axes)), vector);
  const moves = shifts.flatMap((shift) => [mean, shifts[0]].map((from) => vec.norm(vec.sub(shift, from))));
  return {
    file: { name: given.name, origin: inAxes(origin), axes: vectors.map(inAxes), periodic: given.periodic },
    motifShift: Math.max(...moves),
  };
}

/** Changes coordinates between the axes and origin of a crystal's file and those of the crystal itself. */
export class FileAxes {
  /** What messages call the file. */
  readonly name: string;
  private readonly origin: Vector3;
  private readonly axes: readonly Vector3[];
  private readonly periodic: readonly boolean[];

  constructor(
    private readonly lattice: Lattice,
    file: FileFrame,
  ) {
    const cartesian = (vector: Vector3): Vector3 => mat.apply(matrixOf(lattice.axes), vector);
    this.name = file.name;
    this.origin = cartesian(file.origin);
    this.axes = file.axes.map(cartesian);
    this.periodic = file.periodic;
  }

  /** The undeformed Cartesian point with these coordinates in the file. In a sheet, two coordinates are enough. */
  point(at: readonly number[], key: string): Vector3 {
    const origin = at.length < 3 ? vec.from(this.origin.slice(0, this.lattice.axes.length)) : this.origin;
    return this.flattened(vec.add(origin, fromAxes(this.latticeFor(at), at, key)), at, key);
  }

  /** The undeformed Cartesian vector with these indices in the file. */
  vector(indices: readonly number[], key: string): Vector3 {
    return this.flattened(fromAxes(this.latticeFor(indices), indices, key), indices, key);
  }

  /** The crystal's Miller indices of the plane that has these in the file. */
  plane(indices: readonly number[], key: string): number[] {
    const normal = planeNormal(this.latticeFor(indices), indices, key);
    const miller = tidy(this.lattice.axes.map((axis) => vec.dot(axis, normal)));
    const least = Math.min(...miller.map(Math.abs).filter((index) => index > 1e-6), 1);
    return tidy(miller.map((index) => index / least));
  }

  /** The coordinates of an undeformed Cartesian point in the file. */
  inFile(point: Vector3): number[] {
    return tidy(mat.apply(mat.inverse(matrixOf(this.axes)), vec.sub(point, this.origin)));
  }

  /** The lattice with the file's axes: all three, or only its periods for fewer numbers. */
  private latticeFor(values: readonly number[]): Lattice {
    const axes = this.axes.filter((_, k) => values.length >= 3 || this.periodic[k]);
    return { ...this.lattice, name: `${this.name}'s`, axes };
  }

  private flattened(vector: Vector3, values: readonly number[], key: string): Vector3 {
    const { axes, spacing } = this.lattice;
    if (Math.hypot(...vector.slice(axes.length)) > ON_SHEET * spacing)
      throw new InputError(
        `${key} is [${values.join(", ")}], which leaves the ${axes.length === 2 ? "sheet" : "chain"} of ${this.name}. Give only the ${axes.length} coordinates along it.`,
      );
    return vec.from(vector.slice(0, axes.length));
  }
}

/** The coordinates of an undeformed Cartesian point or vector in a lattice's conventional axes. */
export function toAxes(lattice: Lattice, point: Vector3): number[] {
  return tidy(mat.apply(mat.inverse(matrixOf(lattice.axes)), point).slice(0, lattice.axes.length));
}
