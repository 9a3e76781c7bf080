import { InputError, type Configuration, type Evaluation, type Matrix3, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";

/** Atoms in the one shape that every program takes: inside a right-handed, little-sheared box at the origin. */
export interface Box {
  /** The edges, as the rows of a lower triangular matrix. */
  readonly edges: Matrix3;
  /** How many of the edges, from the first, are true periods. Along the others, vacuum parts the images. */
  readonly periods: number;
  /** x, y, z for each atom, in the box's axes. */
  readonly positions: Float64Array;
  /** The species of each atom. */
  readonly species: Int32Array;
}

/** A program's answer, in the axes of the {@link Box}. */
export type BoxAnswer = Evaluation;

/** The same lattice, from vectors that no other can shorten. */
function reduce(periods: readonly Vector3[]): Vector3[] {
  const vectors = [...periods];
  for (let changed = true; changed;) {
    changed = false;
    vectors.sort((a, b) => vec.dot(a, a) - vec.dot(b, b));
    for (let i = 1; i < vectors.length; i++)
      for (let j = 0; j < i; j++) {
        const share = vec.dot(vectors[i], vectors[j]) / vec.dot(vectors[j], vectors[j]);
        // The margin keeps rounding from swapping two vectors of one length for ever.
        if (!(Math.abs(share) > 0.501 && Number.isFinite(share))) continue;
        vectors[i] = vec.add(vectors[i], vectors[j], -Math.round(share));
        changed = true;
      }
  }
  return vectors;
}

/** Right-handed axes, as rows: the first along the first period, the second in the plane of the first two. */
function axesOf([first = mat.identity[0], second]: readonly Vector3[]): Matrix3 {
  const x = vec.unit(first);
  const inPlane = second ?? mat.identity[Math.abs(x[1]) < 0.9 ? 1 : 2];
  const z = vec.unit(vec.cross(x, inPlane));
  return [x, vec.cross(z, x), z];
}

/** The periods in the given axes, with a positive diagonal and each tilt at most half the edge that it lies along. */
function triangular(periods: readonly Vector3[], axes: Matrix3): Vector3[] {
  const edges: Vector3[] = [];
  for (const [i, period] of periods.entries()) {
    let edge = vec.from(mat.apply(axes, period).slice(0, i + 1));
    if (!(Math.abs(edge[i]) > 1e-9 * vec.norm(period)))
      throw new InputError("The periodic cell has no volume. Give independent cell vectors.");
    edge = vec.scale(edge, Math.sign(edge[i]));
    for (let j = i - 1; j >= 0; j--) edge = vec.add(edge, edges[j], -Math.round(edge[j] / edges[j][j]));
    edges.push(edge);
  }
  return edges;
}

/**
 * All atoms are moved by this, in Å, so that no plane of a lattice lies in a face of the box. Rounding would put some of
 * its atoms at the opposite face, and LAMMPS before 2023 then drops or doubles their pairs. Any odd numbers would do.
 */
const OFFSET = [0.1373, 0.2917, 0.4139];

/** Moves each atom by whole periods into the box. */
function wrap(positions: Float64Array, edges: readonly Vector3[]): void {
  const fractions = mat.applyToAll(mat.toBasis(edges), positions);
  for (let k = 0; k < positions.length; k += 3)
    for (let i = 0; i < edges.length; i++) {
      const cells = Math.floor(fractions[k + i]);
      if (cells !== 0) for (let j = 0; j <= i; j++) positions[k + j] -= cells * edges[i][j];
    }
}

/** Asks for any atoms in the form of a {@link Box}, with `margin` of vacuum on each open side, and turns the answer back. */
export function evaluateInBox(
  { positions: given, species, cell = [], periodic }: Configuration,
  margin: number,
  ask: (box: Box) => BoxAnswer,
): Evaluation {
  const periods = reduce(cell.filter((_, axis) => !periodic || periodic[axis]));
  const axes = axesOf(periods);
  const edges = triangular(periods, axes);
  const positions = mat.applyToAll(axes, given).map((x, k) => x + OFFSET[k % 3]);
  wrap(positions, edges);
  for (let axis = periods.length; axis < 3; axis++) {
    let [low, high] = [Infinity, -Infinity];
    for (let k = axis; k < positions.length; k += 3) {
      low = Math.min(low, positions[k]);
      high = Math.max(high, positions[k]);
    }
    // A whole-number shift rounds the same way from call to call.
    const shift = Math.ceil(margin - low);
    for (let k = axis; k < positions.length; k += 3) positions[k] += shift;
    edges.push(vec.scale(mat.identity[axis], Math.ceil(high + shift + margin)));
  }

  const box = { edges: mat.from(edges), periods: periods.length, positions, species };
  const { energy, forces, energies, stress } = ask(box);
  const back = mat.transpose(axes);
  return {
    energy,
    forces: mat.applyToAll(back, forces),
    ...(energies && { energies }),
    ...(stress &&
      periods.length === 3 && { stress: Float64Array.from(mat.turn(back, mat.at(stress)).flat()) }),
  };
}
