import {
  InputError,
  type Factorization,
  type LinearSolver,
  type MatrixKind,
  type SparseMatrix,
} from "@optatc/core";
import { dot, maxAbs, multiply } from "@optatc/linalg";
import { guardSolver } from "@optatc/guards";
import { Checklist, figure, type CheckOptions, type ConformanceReport, type Verdict } from "./report.js";
import { entriesOf, gridSystem, linearSystems, singularSystems, type LinearSystem } from "./systems.js";
import fc from "fast-check";

/** The largest relative residual of a solve that was given no tolerance. */
const RESIDUAL = 1e-9;
/** A requested tolerance may be missed by this factor, since iterative solvers measure in norms of their own. */
const TOLERANCE_SLACK = 10;

interface Case extends LinearSystem {
  readonly kind: MatrixKind;
}

function describe({ kind, matrix, rhs }: Case): object {
  const { size } = matrix;
  if (size > 60) return { kind, size, matrix: "the five-point Laplacian of a clamped square grid" };
  const entries = entriesOf(matrix).map(([row, column, value]) => [row, column, figure(value, 12)]);
  return { kind, size, entries, rhs: [...rhs].map((value) => figure(value, 12)) };
}

function judgeAnswer(
  { matrix, rhs }: LinearSystem,
  solution: Float64Array,
  allowed = RESIDUAL,
  when = "",
): Verdict {
  const image = new Float64Array(matrix.size);
  multiply(matrix, solution, image);
  const residual = image.map((value, k) => value - rhs[k]);
  const relative = Math.sqrt(dot(residual, residual) / dot(rhs, rhs));
  if (relative <= allowed) return undefined;
  return `the answer is wrong${when}: |Ax − b| / |b| is ${figure(relative, 3)}, and may be at most ${allowed}.`;
}

/** Runs `use` on a factorisation of a copy of the matrix, and then frees it. */
async function factorized(
  solver: LinearSolver,
  { matrix, kind }: Case,
  use: (factorization: Factorization, given: SparseMatrix) => Verdict | Promise<Verdict>,
): Promise<Verdict> {
  const given = structuredClone(matrix);
  const factorization = await solver.factorize(given, kind);
  try {
    return await use(factorization, given);
  } finally {
    factorization.dispose?.();
  }
}

function judgeSolve(solver: LinearSolver, system: Case): Promise<Verdict> {
  return factorized(solver, system, (factorization) =>
    judgeAnswer(system, factorization.solve(system.rhs.slice())),
  );
}

function judgeInputs(solver: LinearSolver, system: Case): Promise<Verdict> {
  return factorized(solver, system, (factorization, given) => {
    const rhs = system.rhs.slice();
    if (factorization.solve(rhs).buffer === rhs.buffer) return "solve returns rhs itself, not a new array.";
    if (rhs.some((value, k) => value !== system.rhs[k])) return "solve changes rhs.";
    const changed = (["rowStart", "columns", "values"] as const).find((key) =>
      given[key].some((value, k) => value !== system.matrix[key][k]),
    );
    return changed && `the solver changes matrix.${changed}.`;
  });
}

/** Solves several right-hand sides while a second factorisation, of the same pattern, is alive. */
function judgeReuse(solver: LinearSolver, system: Case): Promise<Verdict> {
  const { matrix, rhs } = system;
  const doubled = { ...system, matrix: { ...matrix, values: matrix.values.map((value) => 2 * value) } };
  const next = { matrix, rhs: rhs.map((_, k) => maxAbs(rhs) * Math.cos(k + 1)) };
  return factorized(solver, system, (first) => {
    const earlier = first.solve(rhs.slice());
    return factorized(solver, doubled, (second) => {
      const answers = [second.solve(rhs.slice()), first.solve(next.rhs.slice())];
      const zero = first.solve(new Float64Array(matrix.size));
      return (
        judgeAnswer(doubled, answers[0], RESIDUAL, " for twice the matrix, factorised next") ??
        judgeAnswer(next, answers[1], RESIDUAL, " for a second right-hand side") ??
        judgeAnswer(system, earlier, RESIDUAL, " once later solves have run") ??
        (maxAbs(zero) > RESIDUAL * maxAbs(earlier)
          ? "the answer for a zero right-hand side is not zero."
          : undefined)
      );
    });
  });
}

/** Passes if the solver throws. The guard's own complaints, such as a NaN, have no cause and do not count. */
async function unlessRefused(attempt: Promise<Verdict>): Promise<Verdict> {
  try {
    return await attempt;
  } catch (error) {
    if (error instanceof InputError && !("cause" in error)) throw error;
    return undefined;
  }
}

/** A positive definite system with one diagonal entry negated, which gives it one negative eigenvalue. */
function withNegativeEntry(system: Case, row: number): Case {
  const target = row % system.matrix.size;
  const values = Float64Array.from(entriesOf(system.matrix), ([i, j, value]) =>
    i === target && j === target ? -value : value,
  );
  return { ...system, matrix: { ...system.matrix, values } };
}

function judgeIterate(solver: LinearSolver, system: Case): Verdict {
  const { matrix } = system;
  const diagonal = entriesOf(matrix).flatMap(([row, column, value]) =>
    row === column ? [Math.abs(value)] : [],
  );
  const factorization = solver.iterate?.({
    size: matrix.size,
    apply: (vector, out) => multiply(matrix, vector, out),
    precondition: (vector, out) => diagonal.forEach((value, k) => (out[k] = vector[k] / value)),
  });
  try {
    return factorization && judgeAnswer(system, factorization.solve(system.rhs.slice()));
  } finally {
    factorization?.dispose?.();
  }
}

/**
 * Tests a solver against its contract, on generated systems of each kind that it claims. A value that is not a
 * solver at all is refused with an `InputError`.
 */
export async function checkSolver(
  plugin: LinearSolver,
  options: CheckOptions = {},
): Promise<ConformanceReport> {
  const solver = guardSolver(plugin, "plugin");
  const list = new Checklist(options);
  const limit = Math.floor(solver.maxSize ?? Infinity);
  const maxSize = Math.min(60, limit);
  const cases = (kind: MatrixKind, systems = linearSystems): fc.Arbitrary<Case> =>
    systems(kind, maxSize).map((system) => ({ ...system, kind }));
  const anyKind = (systems = linearSystems): fc.Arbitrary<Case> =>
    fc.oneof(...solver.kinds.map((kind) => cases(kind, systems)));

  for (const kind of solver.kinds) {
    const grid = limit >= 256 ? [{ ...gridSystem(16), kind }] : [];
    await list.check(
      `solves ${kind} systems`,
      cases(kind),
      (system) => judgeSolve(solver, system),
      describe,
      grid,
    );
  }
  await list.check("inputs are left alone", anyKind(), (system) => judgeInputs(solver, system), describe);
  await list.check("reuse of a factorisation", anyKind(), (system) => judgeReuse(solver, system), describe);
  await list.check(
    "requested tolerance",
    fc.tuple(anyKind(), fc.constantFrom(1e-3, 1e-5, 1e-8)),
    ([system, tolerance]) =>
      factorized(solver, system, (factorization) =>
        judgeAnswer(system, factorization.solve(system.rhs.slice(), tolerance), TOLERANCE_SLACK * tolerance),
      ),
    ([system, tolerance]) => ({ ...describe(system), tolerance }),
  );
  if (limit >= 3)
    await list.check(
      "singular input",
      anyKind(singularSystems),
      (system) =>
        unlessRefused(
          factorized(solver, system, (factorization) => {
            factorization.solve(system.rhs.slice());
            return "it returns an answer to a system that has none. It must throw a MatrixError.";
          }),
        ),
      describe,
    );
  const definite = cases("positive-definite");
  const indefinite = fc
    .tuple(definite, fc.nat(maxSize))
    .map(([system, row]) => withNegativeEntry(system, row));
  if (solver.kinds.includes("positive-definite"))
    await list.check(
      "indefinite input",
      indefinite,
      (system) => unlessRefused(judgeSolve(solver, system)),
      describe,
    );
  if (solver.iterate)
    await list.check(
      "solves without a matrix",
      fc.oneof(definite, indefinite),
      (system) => judgeIterate(solver, system),
      describe,
    );
  return list.report(solver.name);
}
