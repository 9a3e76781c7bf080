import type { SparseMatrix } from "@optatc/core";
import { Triplets } from "@optatc/linalg";
import { setThreadCount } from "@optatc/kernels";
import { noise } from "../../multigrid/test/laplacians.js";
import { auto, cg, supernodal } from "../src/index.js";
import { equilibrate } from "../src/scaling.js";
import { analyse } from "../src/supernodal/analysis.js";
import { Multifrontal } from "../src/supernodal/multifrontal.js";
import { elasticity, laplacian } from "./matrices.js";
import { difference, forEntries, matrices, saddlePoint, times } from "./systems.js";
import fc from "fast-check";
import { afterEach, expect, it, vi } from "vitest";

vi.mock("../src/supernodal/analysis.js", { spy: true });
afterEach(() => setThreadCount(1));

/** The error of the bare factors, with no refinement to hide it. */
function unrefinedError(matrix: SparseMatrix, analysis = analyse(matrix, true), pivoting = true) {
  const factors = new Multifrontal(matrix, analysis, pivoting);
  const expected = noise(matrix.size);
  const error = difference(factors.solve(times(matrix, expected)), expected);
  factors.dispose();
  return error;
}

it("delays pivots correctly when the order ignores the zero diagonal", () => {
  const property = fc.property(matrices("symmetric-indefinite"), (matrix) => {
    expect(unrefinedError(matrix, analyse(matrix, false))).toBeLessThan(1e-12);
  });
  fc.assert(property, { seed: 11, numRuns: 100 });
});

it.each([1, 2, 3])("factorises fronts of many panels on %i threads", (threads) => {
  setThreadCount(threads);
  const matrix = elasticity(9);
  expect(unrefinedError(matrix, analyse(matrix, false), false)).toBeLessThan(1e-13);
  const indefinite = new Triplets(matrix.size);
  forEntries(
    matrix,
    (row, column, value) => row !== column && indefinite.add(row, column, value * Math.cos(row * column)),
  );
  expect(unrefinedError(indefinite.build())).toBeLessThan(1e-8);
});

it.each([
  [1, 20_000],
  [2, 70],
  [3, 13],
])("solves a large saddle-point system in %iD", async (dimension, side) => {
  const matrix = saddlePoint(dimension, side);
  const rhs = times(matrix, noise(matrix.size));
  const factorization = await supernodal.factorize(matrix, "symmetric-indefinite");
  expect(difference(times(matrix, factorization.solve(rhs)), rhs)).toBeLessThan(1e-14);
  factorization.dispose!();
});

it("delays few pivots on a long chain with a mean constraint", () => {
  const matrix = equilibrate(saddlePoint(1, 20_000), "symmetric-indefinite");
  const factors = new Multifrontal(matrix, analyse(matrix, true), true);
  expect(Math.max(...factors["sizes"])).toBeLessThan(100);
  factors.dispose();
});

it("orders a grid as well as George's nested dissection, at 829 n³ / 84 multiplications", () => {
  expect(analyse(laplacian(127), false).operations / 2).toBeLessThan((829 / 84) * 127 ** 3);
});

it("analyses a pattern once, and factorises each matrix with its own values", async () => {
  const matrix = laplacian(17);
  const expected = noise(matrix.size);
  vi.mocked(analyse).mockClear();
  for (const factor of [1, 2, 3]) {
    const next = {
      ...structuredClone(matrix),
      values: matrix.values.map((value) => (value > 0 ? factor * value : value)),
    };
    expect(
      difference(
        (await supernodal.factorize(next, "positive-definite")).solve(times(next, expected)),
        expected,
      ),
    ).toBeLessThan(1e-13);
  }
  expect(analyse).toHaveBeenCalledTimes(1);
});

it("takes an explicit zero that has no mirror entry", async () => {
  const triplets = new Triplets(100);
  forEntries(laplacian(10), (row, column, value) => triplets.add(row, column, value));
  triplets.add(3, 96, 0);
  triplets.add(80, 11, 0);
  const matrix = triplets.build();
  const factorization = await supernodal.factorize(matrix, "positive-definite");
  expect(difference(factorization.solve(times(matrix, noise(100))), noise(100))).toBeLessThan(1e-13);
});

it("refuses a factor that would not fit, with its size, and auto then turns to cg", async () => {
  const matrix = laplacian(5);
  const huge = { ...analyse(matrix, false), factorLength: 2 ** 30 };
  vi.mocked(analyse).mockReturnValueOnce(huge).mockReturnValueOnce(huge);
  expect(() => supernodal.factorize(matrix, "positive-definite")).toThrow(/needs 8\.0 GiB/);
  const iterative = vi.spyOn(cg, "factorize");
  const factorization = await auto.factorize(matrix, "positive-definite");
  expect(iterative).toHaveBeenCalledOnce();
  expect(difference(factorization.solve(times(matrix, noise(25))), noise(25))).toBeLessThan(1e-12);
});
