import {
  reason,
  show,
  InputError,
  MatrixError,
  type Factorization,
  type LinearMap,
  type LinearSolver,
  type MatrixKind,
  type SymmetricOperator,
  type SparseMatrix,
  type SystemBlock,
} from "@optatc/core";
import { firstNonFinite, pluginKind, pluginName } from "./guard-potential.js";

const KINDS: readonly MatrixKind[] = ["positive-definite", "symmetric-indefinite", "general"];

const guarded = new WeakSet<object>();

function checkShape(value: unknown, label: string): LinearSolver {
  const solver = value as LinearSolver | undefined;
  if (typeof value !== "object" || typeof solver?.factorize !== "function")
    throw new InputError(
      `The plugin ${label} exports ${show(value)}, which is ${pluginKind(value) === "potential" ? "a potential, " : ""}` +
        `not a solver. Its default export must be an object with kinds and factorize(matrix, kind).`,
    );
  const { kinds, maxSize, iterate } = solver;
  const refuse = (problem: string): never => {
    throw new InputError(`The solver ${pluginName(solver.name, label).title}: ${problem}.`);
  };
  const choices = KINDS.map(show).join(", ");
  if (!Array.isArray(kinds) || kinds.length === 0)
    refuse(`kinds must be a list of some of ${choices}, not ${show(kinds)}`);
  for (const kind of kinds)
    if (!KINDS.includes(kind)) refuse(`${show(kind)} is no kind of matrix. Choose from ${choices}`);
  if (maxSize !== undefined && !(typeof maxSize === "number" && maxSize >= 1))
    refuse(`maxSize must be a positive number, not ${show(maxSize)}`);
  if (iterate !== undefined && typeof iterate !== "function")
    refuse(`iterate must be a function, not ${show(iterate)}`);
  return solver;
}

/** What to throw when a solver's method throws: errors that callers act on pass through. */
export function translated(title: string, call: string, error: unknown): unknown {
  const name = error instanceof Error ? error.name : "";
  // A plugin may hold another copy of the library, and so another class of the same name.
  if (name === "MatrixError") return error instanceof MatrixError ? error : new MatrixError(reason(error));
  if (name === "ConvergenceError" || name === "AbortError") return error;
  return new InputError(`${title}: ${call} threw: ${reason(error)}`, { cause: error });
}

/** Wraps what a plugin prepared, so that a wrong answer names it. `title` is as in "The solver x". */
export function guardFactorization(
  inner: Factorization,
  title: string,
  input: { size: number; text: string },
  translate: (call: string, error: unknown) => unknown,
): Factorization {
  const { size, text } = input;
  if (typeof inner?.solve !== "function")
    throw new InputError(`${title}: for ${text} it returned ${show(inner)}, not an object with solve(rhs).`);
  return {
    solve(rhs, tolerance) {
      let solution: Float64Array;
      try {
        solution = inner.solve(rhs, tolerance);
      } catch (error) {
        throw translate(`solve, for ${text},`, error);
      }
      if (!(solution instanceof Float64Array) || solution.length !== size)
        throw new InputError(
          `${title}: solve, for ${text}, returned ${show(solution)}, not a Float64Array(${size}).`,
        );
      const bad = firstNonFinite(solution, size);
      if (bad >= 0 && firstNonFinite(rhs, size) < 0)
        throw new InputError(
          `${title}: solve, for ${text}, returned ${solution[bad]} in entry ${bad}. ` +
            `For a matrix that it cannot solve, it must throw a MatrixError.`,
        );
      return solution;
    },
    dispose() {
      try {
        inner.dispose?.();
      } catch (error) {
        throw translate(`dispose, for ${text},`, error);
      }
    },
  };
}

/**
 * Checks that a plugin's export is a solver, and wraps it so that a throw, a NaN or an answer of the wrong length becomes
 * an `InputError` naming the plugin and the input. A `MatrixError` passes through. `label` is its path, and its name if
 * it has none.
 */
export function guardSolver(value: unknown, label: string): LinearSolver {
  if (guarded.has(value as object)) return value as LinearSolver;
  const inner = checkShape(value, label);
  const { name, title: shown } = pluginName(inner.name, label);
  const title = `The solver ${shown}`;
  const translate = (call: string, error: unknown): unknown => translated(title, call, error);

  async function factorize(
    matrix: SparseMatrix,
    kind: MatrixKind,
    blocks?: readonly SystemBlock[],
  ): Promise<Factorization> {
    const { size, rowStart } = matrix;
    const text = `a ${size} × ${size} ${kind} matrix with ${rowStart[size]} entries`;
    let factorization: Factorization;
    try {
      factorization = await inner.factorize(matrix, kind, blocks);
    } catch (error) {
      throw translate(`factorize, for ${text},`, error);
    }
    return guardFactorization(factorization, title, { size, text }, translate);
  }

  function iterate(operator: SymmetricOperator): Factorization | undefined {
    const { size } = operator;
    const text = `a symmetric operator on ${size} unknowns`;
    // What the operator throws is the caller's, however it comes back.
    let callersError: unknown;
    const watched =
      (map: LinearMap): LinearMap =>
      (vector, out) => {
        try {
          map.call(operator, vector, out);
        } catch (error) {
          throw (callersError = error);
        }
      };
    const blame = (call: string, error: unknown): unknown =>
      error === callersError ? error : translate(call, error);
    let factorization: Factorization | undefined;
    try {
      factorization = inner.iterate?.({
        size,
        apply: watched(operator.apply),
        precondition: watched(operator.precondition),
      });
    } catch (error) {
      throw blame(`iterate, for ${text},`, error);
    }
    return factorization && guardFactorization(factorization, title, { size, text }, blame);
  }

  const solver = {
    name,
    kinds: [...inner.kinds],
    maxSize: inner.maxSize,
    factorize,
    iterate: inner.iterate && iterate,
  };
  guarded.add(solver);
  return solver;
}
