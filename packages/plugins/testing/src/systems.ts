import type { MatrixKind, SparseMatrix } from "@optatc/core";
import { Triplets } from "@optatc/linalg";
import fc from "fast-check";

/** A system of linear equations. */
export interface LinearSystem {
  /** The square matrix. */
  readonly matrix: SparseMatrix;
  /** The right-hand side, which is not zero. */
  readonly rhs: Float64Array;
}

type Entry = readonly [row: number, column: number, value: number];

/** Generated systems have at most this many unknowns, unless the caller asks for another limit. */
const MAX_SIZE = 60;

function assemble(size: number, entries: readonly Entry[]): SparseMatrix {
  const triplets = new Triplets(size);
  for (const [row, column, value] of entries) triplets.add(row, column, value);
  return triplets.build();
}

/** The stored entries of a matrix. */
export function entriesOf({ size, rowStart, columns, values }: SparseMatrix): Entry[] {
  const entries: Entry[] = [];
  for (let row = 0; row < size; row++)
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) entries.push([row, columns[k], values[k]]);
  return entries;
}

/** The column of each row's dominant entry. For a symmetric matrix, rows can only trade columns in pairs. */
function pivotColumns(
  size: number,
  swaps: readonly (readonly [number, number])[],
  kind: MatrixKind,
): number[] {
  const pivots = Array.from({ length: size }, (_, k) => k);
  if (kind === "positive-definite") return pivots;
  for (const swap of swaps) {
    const [i, j] = swap.map((index) => index % size);
    if (kind === "general" || (pivots[i] === i && pivots[j] === j))
      [pivots[i], pivots[j]] = [pivots[j], pivots[i]];
  }
  return pivots;
}

/**
 * Well-conditioned sparse systems of one kind, with entries of any size from 1e-6 to 1e6. Indefinite and general
 * ones have zeros on the diagonal, as saddle-point systems do, and so need pivoting. They shrink to one unknown.
 */
export function linearSystems(kind: MatrixKind, maxSize = MAX_SIZE): fc.Arbitrary<LinearSystem> {
  const index = fc.noBias(fc.nat(maxSize - 1));
  const many = <T>(item: fc.Arbitrary<T>, maxLength: number): fc.Arbitrary<T[]> =>
    fc.array(item, { maxLength, size: "max" });
  return fc
    .record({
      size: fc.integer({ min: 1, max: maxSize }),
      couplings: many(fc.tuple(index, index, fc.integer({ min: -9, max: 9 })), 3 * maxSize),
      swaps: many(fc.tuple(index, index), kind === "positive-definite" ? 0 : maxSize >> 1),
      negated: many(index, kind === "positive-definite" ? 0 : maxSize >> 1),
      loads: many(fc.integer({ min: -9, max: 9 }), maxSize),
      exponent: fc.integer({ min: -6, max: 6 }),
    })
    .map(({ size, couplings, swaps, negated, loads, exponent }) => {
      const symmetric = kind !== "general";
      const pivots = pivotColumns(size, swaps, kind);
      const entries: Entry[] = [];
      const sums = new Float64Array(size);
      for (const [i, j, value] of couplings) {
        const [row, column] = [i % size, j % size];
        if (row === column || column === pivots[row]) continue;
        entries.push([row, column, value]);
        sums[row] += Math.abs(value);
        if (!symmetric) continue;
        entries.push([column, row, value]);
        sums[column] += Math.abs(value);
      }
      pivots.forEach((column, row) => {
        const twin = symmetric ? column : row;
        const sign = negated.some((k) => k % size === Math.min(row, twin)) ? -1 : 1;
        entries.push([row, column, sign * (2 + 1.25 * Math.max(sums[row], sums[twin]))]);
      });
      const unit = 10 ** exponent;
      const matrix = assemble(size, entries);
      matrix.values.forEach((value, k) => (matrix.values[k] = value * unit));
      const rhs = Float64Array.from({ length: size }, (_, k) => unit * (loads[k] || Number(k === 0)));
      return { matrix, rhs };
    });
}

/**
 * Systems without a solution: one of {@link linearSystems} with a further unknown that nothing holds, or two that
 * are held only to each other. The singularity is exact in any order of elimination.
 */
export function singularSystems(kind: MatrixKind, maxSize = MAX_SIZE): fc.Arbitrary<LinearSystem> {
  return fc
    .tuple(linearSystems(kind, Math.max(1, maxSize - 2)), fc.boolean())
    .map(([{ matrix, rhs }, pair]) => {
      const n = matrix.size;
      const unit = 4 ** Math.round(Math.log2(Math.abs(rhs[0])) / 2);
      const block: Entry[] = pair
        ? [n, n + 1].flatMap((row) =>
            [n, n + 1].map((column): Entry => [row, column, row === column ? unit : -unit]),
          )
        : [[n, n, 0]];
      const loads = pair ? [unit, 0] : [unit];
      return {
        matrix: assemble(n + loads.length, [...entriesOf(matrix), ...block]),
        rhs: Float64Array.from([...rhs, ...loads]),
      };
    });
}

/** The Laplacian of a clamped square grid. It is larger and worse conditioned than the generated systems. */
export function gridSystem(side: number): LinearSystem {
  const size = side * side;
  const entries: Entry[] = [];
  for (let k = 0; k < size; k++) {
    entries.push([k, k, 4]);
    if (k % side > 0) entries.push([k, k - 1, -1], [k - 1, k, -1]);
    if (k >= side) entries.push([k, k - side, -1], [k - side, k, -1]);
  }
  return {
    matrix: assemble(size, entries),
    rhs: Float64Array.from({ length: size }, (_, k) => 1 + Math.sin(k * k)),
  };
}
