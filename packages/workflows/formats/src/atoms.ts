import type { AtomFields, Matrix3, Vector3 } from "@optatc/core";
import { mat } from "@optatc/linalg";

/** Atoms to be written. The vectors of their `cell`, if they have one, span x, then y, then z. */
export interface Atoms extends Omit<AtomFields, "period"> {
  /** The name of each species. */
  readonly speciesNames: readonly string[];
  /** The mass of each species. Default: 1. */
  readonly masses?: readonly (number | undefined)[];
  /** The period along z, if there is one. */
  readonly period?: number;
  /** The empty space between the atoms and each open face of their box. */
  readonly margin: number;
}

/** Deformed atoms in a box that holds them all. */
export interface BoxedAtoms {
  /** The deformed positions, wrapped into the period if there is one. */
  readonly positions: Float64Array;
  /** The atoms in the order of writing: the free ones first, so that a range of IDs selects them. */
  readonly order: Int32Array;
  /** The number of free atoms. */
  readonly freeCount: number;
  /** The box's lowest corner. */
  readonly low: Vector3;
  /** Its highest corner. */
  readonly high: Vector3;
  /** Its three vectors, which are the periods where the atoms have a cell. */
  readonly vectors: Matrix3;
  /** Whether the atoms repeat along each. */
  readonly periodic: readonly boolean[];
}

/** Displaces the atoms and puts a box round them. They are not shifted, so they line up with the mesh. */
export function boxed(atoms: Atoms): BoxedAtoms {
  const { period, cell = [], margin, free } = atoms;
  const positions = atoms.positions.map((x, k) => x + atoms.displacements[k]);
  const low: [number, number, number] = [0, 0, 0];
  const high: [number, number, number] = [0, 0, 0];
  for (let axis = 0; axis < 3; axis++) {
    let [least, most] = [positions[axis] ?? 0, positions[axis] ?? 0];
    for (let k = axis; k < positions.length; k += 3) {
      least = Math.min(least, positions[k]);
      most = Math.max(most, positions[k]);
    }
    if (!Number.isFinite(most - least)) throw new RangeError("An atom's position is not finite.");
    [low[axis], high[axis]] = [Math.floor(least - margin), Math.ceil(most + margin)];
  }
  if (period !== undefined) {
    [low[2], high[2]] = [0, period];
    for (let k = 2; k < positions.length; k += 3) {
      const z = positions[k] - period * Math.floor(positions[k] / period);
      positions[k] = z > 0 && z < period ? z : 0;
    }
  }
  const vectors = mat.of((k, c) => cell[k]?.[c] ?? (k === c ? high[c] - low[c] : 0));
  const periodic = [0, 1, 2].map((axis) => axis < cell.length || (axis === 2 && period !== undefined));
  cell.forEach((_, axis) => {
    const [middle, span] = [
      (low[axis] + high[axis]) / 2,
      cell.reduce((sum, vector) => sum + vector[axis], 0),
    ];
    [low[axis], high[axis]] = [middle - span / 2, middle + span / 2];
  });
  const freeCount = free.reduce((count, flag) => count + Number(flag !== 0), 0);
  const order = new Int32Array(free.length);
  for (let atom = 0, first = 0, second = freeCount; atom < free.length; atom++)
    order[free[atom] ? first++ : second++] = atom;
  return { positions, order, freeCount, low, high, vectors, periodic };
}

/** Entry `index` of a flat array of vectors, in the fewest digits that read back exactly. */
export function triple(flat: Float64Array, index: number): string {
  return `${flat[3 * index]} ${flat[3 * index + 1]} ${flat[3 * index + 2]}`;
}

/** A species name as one word that no reader takes for a quote or a comment. */
export function word(name: string): string {
  return name.replace(/[^\w.+-]/g, "_") || "X";
}

/** `count` lines, a few thousand to a piece, so that no file is ever whole in memory. */
export function* lines(count: number, line: (index: number) => string): Generator<string> {
  for (let start = 0; start < count; start += 4096) {
    let piece = "";
    for (let k = start; k < Math.min(count, start + 4096); k++) piece += `${line(k)}\n`;
    yield piece;
  }
}
