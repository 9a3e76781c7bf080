import { ConvergenceError } from "@optatc/core";
import { dot } from "@optatc/linalg";
import { SparseOperator } from "@optatc/multigrid";
import { noise } from "../../multigrid/test/laplacians.js";
import { cg } from "../src/index.js";
import { elasticity, laplacian } from "./matrices.js";
import { difference, times } from "./systems.js";
import { expect, it, vi } from "vitest";

function diagonalSystem(eigenvalues: Float64Array) {
  return cg.iterate!({
    size: eigenvalues.length,
    apply: (vector, out) => vector.forEach((value, k) => (out[k] = eigenvalues[k] * value)),
    precondition: (vector, out) => out.set(vector),
  })!;
}

const spectrum = (...lowest: number[]) => new Float64Array(300).map((_, k) => lowest[k] ?? 1 + k / 10);
const rhs = noise(300);

it("carries on through negative curvature", () => {
  const eigenvalues = spectrum(-40, -3, -0.2);
  expect(
    difference(
      diagonalSystem(eigenvalues).solve(rhs),
      rhs.map((value, k) => value / eigenvalues[k]),
    ),
  ).toBeLessThan(1e-11);
});

it("stops at the tolerance asked for", () => {
  const eigenvalues = spectrum();
  const residual = diagonalSystem(eigenvalues)
    .solve(rhs, 1e-4)
    .map((value, k) => rhs[k] - eigenvalues[k] * value);
  const relative = Math.sqrt(dot(residual, residual) / dot(rhs, rhs));
  expect(relative).toBeLessThan(1e-4);
  expect(relative).toBeGreaterThan(1e-5);
});

it("returns zeros for a zero right-hand side", () => {
  expect(diagonalSystem(spectrum()).solve(new Float64Array(300))).toEqual(new Float64Array(300));
});

it.each([0, NaN])("gives up on an operator with an eigenvalue of %f", (eigenvalue) => {
  expect(() => diagonalSystem(spectrum(eigenvalue)).solve(rhs)).toThrow(ConvergenceError);
});

it.each([
  ["a Laplacian whose side is even", () => laplacian(100)],
  ["a Laplacian whose side divides by three", () => laplacian(99)],
  ["elasticity", () => elasticity(12)],
])("solves %s in a few dozen steps", async (_, build) => {
  const matrix = build();
  const factorization = await cg.factorize(matrix, "positive-definite");
  const products = vi.spyOn(SparseOperator.prototype, "apply");
  const expected = noise(matrix.size);
  expect(difference(factorization.solve(times(matrix, expected)), expected)).toBeLessThan(1e-10);
  expect(products.mock.calls.length).toBeLessThan(45);
  products.mockRestore();
});
