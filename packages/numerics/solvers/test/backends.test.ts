import { InputError, MatrixError, type LinearSolver, type MatrixKind, type SparseMatrix } from "@optatc/core";
import { Triplets } from "@optatc/linalg";
import { gradedLaplacian, noise } from "../../multigrid/test/laplacians.js";
import { auto, cg, csparse, dense, supernodal } from "../src/index.js";
import { elasticity } from "./matrices.js";
import { difference, forEntries, fromRows, matrices, saddlePoint, times } from "./systems.js";
import fc from "fast-check";
import { describe, expect, it } from "vitest";

async function solve(solver: LinearSolver, matrix: SparseMatrix, kind: MatrixKind, rhs: Float64Array) {
  const factorization = await solver.factorize(matrix, kind);
  try {
    return factorization.solve(rhs);
  } finally {
    factorization.dispose?.();
  }
}

describe.each([dense, csparse, supernodal, cg, auto])("$name", (solver) => {
  it.each(solver.kinds)(
    "solves %s systems twice from one factorisation and changes no input",
    async (kind) => {
      const property = fc.asyncProperty(
        matrices(kind),
        fc.constantFrom(1, 1e-30, 1e30),
        async (matrix, scale) => {
          const before = structuredClone(matrix);
          const factorization = await solver.factorize(matrix, kind);
          for (const seed of [1, 2]) {
            const expected = noise(matrix.size, seed).map((value) => scale * value);
            const rhs = times(matrix, expected);
            expect(difference(factorization.solve(rhs), expected)).toBeLessThan(1e-10);
            expect(difference(rhs, times(before, expected))).toBe(0);
          }
          expect(difference(matrix.values, before.values)).toBe(0);
          factorization.dispose?.();
        },
      );
      await fc.assert(property, { seed: 7, numRuns: solver === supernodal ? 100 : 15 });
    },
  );

  it.each(solver.kinds)("refuses singular %s matrices", async (kind) => {
    const singular = [
      fromRows([[0]]),
      fromRows([
        [1, 0],
        [0, 0],
      ]),
      fromRows([
        [1, 1],
        [1, 1],
      ]),
      fromRows([
        [0.1, 0.3, 0],
        [0.3, 0.9, 0],
        [0, 0, 1],
      ]),
      gradedLaplacian(1, 200, 0),
      gradedLaplacian(2, 14, 0),
      gradedLaplacian(3, 5, 0),
      fromRows([
        [1, NaN],
        [NaN, 1],
      ]),
    ];
    for (const matrix of singular) {
      await expect(solve(solver, matrix, kind, times(matrix, noise(matrix.size)))).rejects.toThrow(
        MatrixError,
      );
    }
  });

  it("refuses or solves an indefinite matrix that was promised to be definite", async () => {
    const shifted = new Triplets(144);
    forEntries(gradedLaplacian(2, 12), (row, column, value) =>
      shifted.add(row, column, row === column ? 0.8 * value : value),
    );
    for (const matrix of [
      fromRows([
        [1, 2],
        [2, 1],
      ]),
      fromRows([[-1]]),
      shifted.build(),
    ]) {
      const expected = noise(matrix.size);
      const outcome = await solve(solver, matrix, "positive-definite", times(matrix, expected)).catch(
        (error) => error,
      );
      if (!(outcome instanceof MatrixError)) expect(difference(outcome, expected)).toBeLessThan(1e-9);
    }
  });

  it("solves elasticity whose unknowns are in very different units", async () => {
    const plain = elasticity(4);
    const units = noise(plain.size, 3).map((value) => 10 ** (4 * value));
    const triplets = new Triplets(plain.size);
    forEntries(plain, (row, column, value) => triplets.add(row, column, value * units[row] * units[column]));
    const expected = noise(plain.size);
    const rhs = times(plain, expected).map((value, k) => value * units[k]);
    const solution = await solve(solver, triplets.build(), "positive-definite", rhs);
    expect(
      difference(
        solution.map((value, k) => value * units[k]),
        expected,
      ),
    ).toBeLessThan(1e-9);
  });

  it("takes an empty system and a zero right-hand side, but not one of the wrong length", async () => {
    const matrix = fromRows([
      [2, 1],
      [1, 2],
    ]);
    expect(await solve(solver, fromRows([]), "positive-definite", new Float64Array(0))).toHaveLength(0);
    expect((await solve(solver, matrix, "positive-definite", new Float64Array(2))).map(Math.abs)).toEqual(
      new Float64Array(2),
    );
    await expect(solve(solver, matrix, "positive-definite", new Float64Array(3))).rejects.toThrow(InputError);
  });
});

it.each([dense, csparse, supernodal, auto])("$name solves graded saddle-point systems", async (solver) => {
  for (const matrix of [saddlePoint(1, 100), saddlePoint(2, 12), saddlePoint(3, 6)]) {
    const expected = noise(matrix.size);
    const rhs = times(matrix, expected);
    expect(
      difference(times(matrix, await solve(solver, matrix, "symmetric-indefinite", rhs)), rhs),
    ).toBeLessThan(1e-14);
  }
});

it.each([dense, csparse, supernodal])(
  "$name refuses too many unknowns before it reads the matrix",
  async (solver) => {
    const matrix = { ...fromRows([]), size: solver.maxSize! + 1 };
    await expect(solve(solver, matrix, "positive-definite", new Float64Array(0))).rejects.toThrow(
      `at most ${solver.maxSize} unknowns`,
    );
  },
);

it.each([cg, supernodal])("$name refuses a kind that it does not claim", async (solver) => {
  await expect(solve(solver, fromRows([[1]]), "general", new Float64Array(1))).rejects.toThrow(InputError);
});

it("auto iterates except on tiny systems", () => {
  const copy = (vector: Float64Array, out: Float64Array) => out.set(vector);
  expect(auto.iterate!({ size: 20, apply: copy, precondition: copy })).toBeUndefined();
  expect(auto.iterate!({ size: 5000, apply: copy, precondition: copy })!.solve(noise(5000))).toEqual(
    noise(5000),
  );
});
