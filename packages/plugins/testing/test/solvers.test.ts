import { MatrixError, type LinearSolver, type SparseMatrix } from "@optatc/core";
import { checkSolver } from "../src/index.js";
import { expect, test } from "vitest";

/** Gauss-Jordan elimination. */
function eliminate({ size, rowStart, columns, values }: SparseMatrix, rhs: Float64Array, pivoting = true) {
  const rows = Array.from(rhs, (load, i) => {
    const row = new Float64Array(size + 1).fill(load, size);
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) row[columns[k]] = values[k];
    return row;
  });
  for (let j = 0; j < size; j++) {
    for (let i = j + 1; pivoting && i < size; i++)
      if (Math.abs(rows[i][j]) > Math.abs(rows[j][j])) [rows[i], rows[j]] = [rows[j], rows[i]];
    if (rows[j][j] === 0) throw new MatrixError("singular");
    for (let i = 0; i < size; i++) {
      const factor = rows[i][j] / rows[j][j];
      if (i !== j && factor !== 0) for (let k = j; k <= size; k++) rows[i][k] -= factor * rows[j][k];
    }
  }
  return Float64Array.from(rows, (row, i) => row[size] / row[i]);
}

const solverOf = (solve: typeof eliminate): LinearSolver => ({
  name: "mine",
  kinds: ["positive-definite", "symmetric-indefinite", "general"],
  factorize: (matrix) => ({ solve: (rhs) => solve(matrix, rhs) }),
});
const failures = async (solver: LinearSolver) =>
  (await checkSolver(solver, { runs: 25 })).properties.filter(({ passed }) => !passed);
const orElse = (fallback: number) =>
  solverOf((matrix, rhs) => {
    try {
      return eliminate(matrix, rhs);
    } catch {
      return rhs.map(() => fallback);
    }
  });

test("a sound solver passes, and is given nothing beyond its size", async () => {
  expect(await failures(solverOf(eliminate))).toEqual([]);
  const small = solverOf((matrix, rhs) => (matrix.size > 5 ? rhs : eliminate(matrix, rhs)));
  expect(await failures({ ...small, maxSize: 5 })).toEqual([]);
});

test("an answer wrong by 1e-8 is caught, on one unknown", async () => {
  const [first] = await failures(
    solverOf((matrix, rhs) => eliminate(matrix, rhs).map((x) => x * (1 + 1e-8))),
  );
  expect(first.name).toBe("solves positive-definite systems");
  expect(JSON.parse(first.counterexample!)).toMatchObject({ size: 1, entries: [[0, 0, 2]], rhs: [1] });
});

let latest: SparseMatrix;
const absolute = (matrix: SparseMatrix) => ({
  ...matrix,
  values: matrix.values.map((value, k) => {
    const row = matrix.columns[k];
    return matrix.rowStart[row] <= k && k < matrix.rowStart[row + 1] ? Math.abs(value) : value;
  }),
});

test.for<[string, string, LinearSolver]>([
  [
    "no pivoting",
    "solves symmetric-indefinite systems",
    solverOf((matrix, rhs) => eliminate(matrix, rhs, false)),
  ],
  [
    "solving in place",
    "inputs are left alone",
    solverOf((matrix, rhs) => (rhs.set(eliminate(matrix, rhs)), rhs)),
  ],
  [
    "one factorisation for all",
    "reuse of a factorisation",
    {
      ...solverOf(eliminate),
      factorize: (matrix) => ((latest = matrix), { solve: (rhs) => eliminate(latest, rhs) }),
    },
  ],
  ["zeros for a singular matrix", "singular input", orElse(0)],
  ["NaN for a singular matrix", "singular input", orElse(NaN)],
  [
    "flipping negative pivots",
    "indefinite input",
    { ...solverOf((matrix, rhs) => eliminate(absolute(matrix), rhs)), kinds: ["positive-definite"] },
  ],
  [
    "a wrong iteration",
    "solves without a matrix",
    { ...solverOf(eliminate), iterate: () => ({ solve: (rhs) => rhs.slice() }) },
  ],
])("%s is caught", async ([, name, solver]) => {
  expect((await failures(solver))[0].name).toBe(name);
});
