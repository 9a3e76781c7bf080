import { mat } from "@optatc/linalg";

/** Vectors as rows of numbers. */
export type Rows = readonly (readonly number[])[];

/** A crystal structure, in units of its lattice constant. */
export interface Structure {
  /** The conventional cell. */
  readonly axes: Rows;
  /** The primitive vectors. Default: `axes`. */
  readonly basis?: Rows;
  /** The atoms of a primitive cell, in `axes`. Default: one, at the origin. */
  readonly motif?: Rows;
  /** For a compound: which of the user's elements each atom of the motif is. */
  readonly kinds?: readonly number[];
}

/** c / a of close-packed spheres. */
export const IDEAL_HCP = Math.sqrt(8 / 3);

// prettier-ignore
const [TRIANGULAR, FACES, CENTRES, TETRAHEDRAL] = [
  [[1, 0], [0.5, Math.sqrt(3) / 2]],
  [[0.5, 0.5, 0], [-0.5, 0, 0.5], [0.5, -0.5, 0]],
  [[-0.5, 0.5, 0.5], [0.5, -0.5, 0.5], [0.5, 0.5, -0.5]],
  [[0, 0, 0], [0.25, 0.25, 0.25]],
];

/** The structures known by name. */
// prettier-ignore
export const STRUCTURES: ReadonlyMap<string, Structure> = new Map<string, Structure>([
  ["chain", { axes: [[1]] }],
  ["square", { axes: [[1, 0], [0, 1]] }],
  ["triangular", { axes: TRIANGULAR }],
  ["honeycomb", { axes: TRIANGULAR, motif: [[0, 0], [1 / 3, 1 / 3]] }],
  ["sc", { axes: mat.identity }],
  ["fcc", { axes: mat.identity, basis: FACES }],
  ["bcc", { axes: mat.identity, basis: CENTRES }],
  ["hcp", { axes: [[1, 0, 0], [-0.5, Math.sqrt(3) / 2, 0], [0, 0, IDEAL_HCP]], motif: [[0, 0, 0], [1 / 3, 2 / 3, 0.5]] }],
  ["diamond", { axes: mat.identity, basis: FACES, motif: TETRAHEDRAL }],
  ["b2", { axes: mat.identity, motif: [[0, 0, 0], [0.5, 0.5, 0.5]], kinds: [0, 1] }],
  ["l12", { axes: mat.identity, motif: [[0, 0, 0], [0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]], kinds: [1, 0, 0, 0] }],
  ["zincblende", { axes: mat.identity, basis: FACES, motif: TETRAHEDRAL, kinds: [0, 1] }],
]);
