import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import type { SparseMatrix } from "@optatc/core";
import * as linalg from "../src/index.js";

const { mat, vec, maxAbs } = linalg;
const SEEDED = { seed: 1, numRuns: 50 };

// Whole numbers keep sums exact, so sparse and dense results can be compared for equality.
const entry = fc.integer({ min: -9, max: 9 });
const listOf = <T>(item: fc.Arbitrary<T>, length: number) =>
  fc.array(item, { minLength: length, maxLength: length });
const square = (size: number) => listOf(listOf(entry, size), size).map((rows) => new Matrix(rows));
const systems = fc.integer({ min: 1, max: 8 }).chain((size) => fc.tuple(square(size), listOf(entry, size)));
const definite = (matrix: Matrix) => matrix.transpose().mmul(matrix).add(Matrix.eye(matrix.rows));
const times = (matrix: Matrix, x: ArrayLike<number>) =>
  matrix.mmul(Matrix.columnVector(Array.from(x))).to1DArray();
const eigenvalues = (matrix: Matrix) =>
  new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues;
const distance = (a: ArrayLike<number>, b: ArrayLike<number>) =>
  maxAbs(Float64Array.from(a, (x, k) => x - b[k]));

/** Also expects the columns of each row to ascend, as solvers rely on. */
function denseOf({ size, rowStart, columns, values }: SparseMatrix) {
  const dense = Matrix.zeros(size, size);
  for (let row = 0; row < size; row++) {
    const places = [...columns.subarray(rowStart[row], rowStart[row + 1])];
    expect(places).toEqual([...new Set(places)].sort((a, b) => a - b));
    places.forEach((column, k) => dense.set(row, column, values[rowStart[row] + k]));
  }
  return dense;
}
const expectSame = (sparse: SparseMatrix, dense: Matrix) => expect(denseOf(sparse).sub(dense).norm()).toBe(0);

describe("sparse matrices", () => {
  // Long lists make the builders grow, and rows long enough for the other sort.
  const matrices = (size: number) =>
    fc
      .array(fc.tuple(fc.nat(size - 1), fc.nat(size - 1), entry), { maxLength: 2 * size ** 2, size: "max" })
      .map((entries) => {
        const [triplets, dense] = [new linalg.Triplets(size), Matrix.zeros(size, size)];
        for (const [i, j, value] of entries) {
          triplets.add(i, j, value);
          dense.set(i, j, dense.get(i, j) + value);
        }
        return { sparse: triplets.build(), dense };
      });
  const cases = fc
    .constantFrom(1, 2, 7, 50)
    .chain((size) =>
      fc.tuple(
        matrices(size),
        matrices(size),
        listOf(listOf(entry, 3), size),
        fc.shuffledSubarray([...Array(size).keys()], { minLength: 1 }),
      ),
    );

  it("are summed, transposed, multiplied and cut as dense ones are", () => {
    const property = fc.property(cases, ([a, b, vectors, chosen]) => {
      expectSame(a.sparse, a.dense);
      expectSame(linalg.transpose(a.sparse), a.dense.transpose());
      expectSame(linalg.product(a.sparse, b.sparse), a.dense.mmul(b.dense));
      expectSame(linalg.submatrix(a.sparse, Int32Array.from(chosen)), a.dense.selection(chosen, chosen));
      const out = new Float64Array(3 * a.sparse.size).fill(NaN);
      linalg.multiply(a.sparse, Float64Array.from(vectors.flat()), out, 3);
      expect(distance(out, a.dense.mmul(new Matrix(vectors)).to1DArray())).toBe(0);
    });
    fc.assert(property, { ...SEEDED, numRuns: 20 });
  });

  it("of blocks couple exactly the nodes that share a group", () => {
    const property = fc.property(fc.array(fc.array(fc.nat(5))), (groups) => {
      const start = Int32Array.from([[], ...groups], (_, g) => groups.slice(0, g).flat().length);
      const pattern = linalg.groupPattern(6, start, Int32Array.from(groups.flat()));
      const blocks = new Float64Array(9 * pattern.columns.length).map((_, k) => k % 9);
      const shared = (i: number, j: number) => groups.some((group) => group.includes(i) && group.includes(j));
      const expected = Matrix.zeros(18, 18);
      expected.apply((i, j) =>
        expected.set(i, j, shared((i / 3) | 0, (j / 3) | 0) ? 3 * (i % 3) + (j % 3) : 0),
      );
      const matrix = linalg.expandBlocks(pattern, blocks);
      expectSame(matrix, expected);
      expect(matrix.values).not.toContain(0);
    });
    fc.assert(property, SEEDED);
  });
});

describe("small systems", () => {
  it("are solved by elimination and by GMRES, whatever the order of their rows", () => {
    const property = fc.property(systems, ([given, x]) => {
      const matrix = definite(given).flipColumns();
      const right = times(matrix, x);
      expect(distance(linalg.solveDense(matrix.to2DArray(), right), x)).toBeLessThan(1e-10);
      const apply = (vector: Float64Array, out: Float64Array) => out.set(times(matrix, vector));
      // The exact inverse of the rows' order makes the system definite, as a preconditioner should.
      const found = linalg.gmres(apply, (vector) => vector.toReversed(), Float64Array.from(right), 1e-12);
      expect(distance(times(matrix, found), right)).toBeLessThan(1e-7);
    });
    fc.assert(property, SEEDED);
  });

  it("are inverted if they are definite, and only then", () => {
    const property = fc.property(systems, fc.integer({ min: 0, max: 40 }), ([given, x], shift) => {
      const matrix = definite(given).sub(Matrix.eye(x.length).mul(shift + 0.123));
      const inverse = linalg.invertDefinite(Float64Array.from(matrix.to1DArray()));
      expect(inverse !== undefined).toBe(eigenvalues(matrix)[0] > 0);
      if (!inverse) return;
      const found = linalg.applyDense(
        inverse,
        Float64Array.from(times(matrix, x)),
        new Float64Array(x.length),
      );
      expect(distance(found, x)).toBeLessThan(1e-9);
    });
    fc.assert(property, SEEDED);
  });

  it("have their least eigenvalue found in one, two and three dimensions", () => {
    const property = fc.property(square(3), fc.integer({ min: 1, max: 3 }), (given, size) => {
      const matrix = given.transpose().add(given);
      const voigt = Float64Array.from(linalg.VOIGT, ([i, j]) => matrix.get(i, j));
      const [least] = eigenvalues(matrix.subMatrix(0, size - 1, 0, size - 1));
      expect(linalg.smallestEigenvalue(voigt, size)).toBeCloseTo(least, 6);
    });
    fc.assert(property, SEEDED);
  });

  it("give a chain of springs its modes below any bound", () => {
    const property = fc.property(fc.integer({ min: 1, max: 30 }), fc.nat(41), (size, tenths) => {
      const bound = tenths / 10 + 0.0123;
      const waves = Array.from({ length: size }, (_, k) => (Math.PI * (k + 1)) / (size + 1));
      const below = waves.filter((wave) => 2 - 2 * Math.cos(wave) < bound);
      const pairs = linalg.eigenpairsBelow(Array(size).fill(2), Array(size - 1).fill(-1), bound);
      expect(pairs).toHaveLength(below.length);
      pairs.forEach(({ value, vector }, k) => {
        const mode = vector.map((_, site) => Math.sqrt(2 / (size + 1)) * Math.sin(below[k] * (site + 1)));
        expect(value).toBeCloseTo(2 - 2 * Math.cos(below[k]), 10);
        expect(Math.abs(linalg.dot(vector, mode))).toBeCloseTo(1, 8);
      });
    });
    fc.assert(property, SEEDED);
  });

  it("descend to the minimum of a convex function that is not quadratic", () => {
    const property = fc.property(systems, ([given, least]) => {
      const matrix = definite(given).div(100);
      const evaluate = (x: Float64Array, gradient: Float64Array) => {
        const offset = x.map((value, k) => value - least[k]);
        const pull = times(matrix, offset);
        gradient.set(offset.map((value, k) => pull[k] + value ** 3));
        return offset.reduce((sum, value, k) => sum + (value * pull[k]) / 2 + value ** 4 / 4, 0);
      };
      const x = new Float64Array(least.length);
      const inverse = Float64Array.from(Matrix.eye(x.length).to1DArray());
      linalg.descend({ evaluate, inverse, tolerance: 1e-10, longest: 1 }, x, x.slice());
      expect(distance(x, least)).toBeLessThan(1e-7);
    });
    fc.assert(property, SEEDED);
  });
});

it("3 × 3 matrices multiply and invert as general ones do", () => {
  const property = fc.property(square(3), square(3).map(definite), (a, b) => {
    const [first, second] = [a, b].map((matrix) => mat.from(matrix.to2DArray()));
    expect(distance(mat.multiply(first, second).flat(), a.mmul(b).to1DArray())).toBe(0);
    expect(distance(mat.multiply(second, mat.inverse(second)).flat(), mat.identity.flat())).toBeLessThan(
      1e-12,
    );
    expect(mat.determinant(second) / eigenvalues(b).reduce((product, x) => product * x)).toBeCloseTo(1, 10);
  });
  fc.assert(property, SEEDED);
});

it("the nearest image is no longer than any other", () => {
  const vectors = listOf(entry, 3).map(vec.from);
  const property = fc.property(vectors, vectors.filter(vec.norm), entry, (a, period, count) => {
    expect(vec.norm(vec.nearestImage(a, period))).toBeLessThanOrEqual(vec.norm(vec.add(a, period, count)));
  });
  fc.assert(property, SEEDED);
});

it("a total keeps the terms that a plain sum rounds away, and the largest entry keeps a NaN", () => {
  const total = new linalg.Total();
  total.add(1);
  for (let k = 0; k < 1000; k++) total.add(1e-17);
  expect(total.value).toBe(1 + 1e-14);
  expect(maxAbs(Float64Array.of(1, NaN, -3))).toBeNaN();
});
