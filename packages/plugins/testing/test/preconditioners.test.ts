import { expect, it } from "vitest";
import type { Preconditioner, SparseMatrix } from "@optatc/core";
import { multigrid } from "@optatc/multigrid";
import { assertConforms, checkPreconditioner } from "../src/index.js";

const diagonalOf = ({ rowStart, columns, values }: SparseMatrix, row: number) =>
  values[columns.indexOf(row, rowStart[row])];
const from = (
  apply: (matrix: SparseMatrix, rhs: Float64Array, out: Float64Array) => void,
): Preconditioner => ({
  name: "test",
  prepare: (matrix) => ({ apply: (rhs, out) => apply(matrix, rhs, out) }),
});
const jacobi = (matrix: SparseMatrix, rhs: Float64Array) =>
  rhs.map((value, k) => value / diagonalOf(matrix, Math.floor(k / 3)));

it.each([
  ["multigrid", multigrid],
  ["Jacobi's", from((matrix, rhs, out) => out.set(jacobi(matrix, rhs)))],
])("%s preconditioner conforms", async (_, preconditioner) => {
  const report = await checkPreconditioner(preconditioner, { runs: 15 });
  expect(() => assertConforms(report)).not.toThrow();
  expect(report.properties).toHaveLength(5);
});

it.each<[string, Preconditioner]>([
  ["linear", from((matrix, rhs, out) => out.set(jacobi(matrix, rhs.map(Math.cbrt))))],
  ["symmetric", from((_, rhs, out) => out.set(rhs.map((value, k) => value + (rhs[k - 3] ?? 0) / 3)))],
  ["positive", from((_, rhs, out) => out.set(rhs.map((value) => -value)))],
  [
    "components are treated alike and apart",
    from((_, rhs, out) => out.set(rhs.map((value, k) => value * (1 + k)))),
  ],
  ["inputs are left alone", from((_, rhs, out) => (out.fill(0), out.set(rhs)))],
])("a preconditioner is caught that fails %j", async (name, preconditioner) => {
  const { properties } = await checkPreconditioner(preconditioner, { runs: 10 });
  expect(properties.filter(({ passed }) => !passed).map((property) => property.name)).toContain(name);
});

it("names a preconditioner that writes NaN, and refuses a value that is none", async () => {
  const { properties } = await checkPreconditioner(
    from((_, __, out) => out.fill(NaN)),
    { runs: 1 },
  );
  expect(properties[0].message).toMatch(/preconditioner test.*wrote NaN/);
  await expect(checkPreconditioner({ name: "x" } as Preconditioner)).rejects.toThrow(/prepare\(matrix\)/);
});
