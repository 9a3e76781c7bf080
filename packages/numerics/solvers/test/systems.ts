import type { MatrixKind, SparseMatrix } from "@optatc/core";
import { maxAbs, multiply, Triplets } from "@optatc/linalg";
import { gradedLaplacian, noise } from "../../multigrid/test/laplacians.js";
import fc from "fast-check";

/** Calls `visit` for each entry. */
export function forEntries(
  matrix: SparseMatrix,
  visit: (row: number, column: number, value: number) => void,
): void {
  for (let row = 0; row < matrix.size; row++) {
    for (let k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; k++)
      visit(row, matrix.columns[k], matrix.values[k]);
  }
}

/** A sparse matrix from its rows, without their zeros. */
export function fromRows(rows: number[][]): SparseMatrix {
  const triplets = new Triplets(rows.length);
  rows.forEach((row, i) => row.forEach((value, j) => value !== 0 && triplets.add(i, j, value)));
  return triplets.build();
}

/** The matrix times a vector. */
export function times(matrix: SparseMatrix, vector: Float64Array): Float64Array {
  const out = new Float64Array(matrix.size);
  multiply(matrix, vector, out);
  return out;
}

/** The largest difference, relative to the largest expected entry. */
export function difference(actual: Float64Array, expected: Float64Array): number {
  return maxAbs(actual.map((value, k) => value - expected[k])) / maxAbs(expected);
}

/**
 * Well-conditioned matrices of a kind, from diagonal to dense. One entry dominates each row: on the diagonal if the
 * matrix is positive definite, and otherwise mostly off it, so that the solver must pivot.
 */
export function matrices(kind: MatrixKind): fc.Arbitrary<SparseMatrix> {
  const shape = fc.tuple(fc.integer({ min: 1, max: 160 }), fc.constantFrom(0, 1, 2, 5, 40), fc.nat());
  return shape.map(([size, degree, seed]) => {
    const random = noise(size * (2 * degree + 2), seed).values();
    const next = () => random.next().value!;
    const triplets = new Triplets(size);
    const sums = new Float64Array(size).fill(1);
    for (let k = 0; k < size * degree; k++) {
      const [row, column, value] = [k % size, Math.floor(Math.abs(next()) * size), next()];
      triplets.add(row, column, value);
      if (kind !== "general") triplets.add(column, row, value);
      for (const index of [row, column]) sums[index] += Math.abs(value);
    }
    const shuffled = Array.from({ length: size }, (_, row) => [next(), row])
      .sort(([a], [b]) => a - b)
      .map(([, row]) => row);
    const large = maxAbs(sums);
    shuffled.forEach((row, k) => {
      if (kind === "positive-definite") triplets.add(row, row, sums[row]);
      else if (kind === "general") triplets.add(row, k, large);
      else if ((k | 1) >= size || (k >> 1) % 4 === 3) triplets.add(row, row, Math.sign(next()) * large);
      else triplets.add(row, shuffled[k ^ 1], 100 * large);
    });
    return triplets.build();
  });
}

/**
 * The optimality system of a control problem on a graded mesh: [[A, Bᵀ], [B, 0]]. B holds the interior rows of a
 * stiffness matrix whose scale falls by 1e8 across the mesh, and one dense mean. The controls are the boundary
 * values, and A is a stiffness matrix on the two layers at the boundary and zero elsewhere.
 */
export function saddlePoint(dimension: number, side: number): SparseMatrix {
  const stiffness = gradedLaplacian(dimension, side, 0);
  const nodes = stiffness.size;
  const depth = (node: number) =>
    Math.min(
      ...[0, 1, 2]
        .slice(0, dimension)
        .map((axis) => Math.floor(node / side ** axis) % side)
        .map((index) => Math.min(index, side - 1 - index)),
    );
  const depths = Array.from({ length: nodes }, (_, node) => depth(node));
  let size = nodes;
  const multipliers = depths.map((level) => (level > 0 ? size++ : -1));
  const triplets = new Triplets(size + 1);
  const constrain = (row: number, column: number, value: number) => {
    triplets.add(row, column, value);
    triplets.add(column, row, value);
  };
  forEntries(stiffness, (row, column, value) => {
    if (depths[row] > 0) constrain(multipliers[row], column, value * 10 ** (2 - (16 * depths[row]) / side));
    if (row === column || depths[row] > 1 || depths[column] > 1) return;
    triplets.add(row, column, -Math.abs(value));
    triplets.add(row, row, Math.abs(value));
  });
  for (let node = 0; node < nodes; node++) constrain(size, node, 1 / nodes);
  return triplets.build();
}
