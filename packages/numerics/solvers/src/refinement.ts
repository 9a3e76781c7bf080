import type { Factorization, SparseMatrix } from "@optatc/core";
import { addScaled, maxAbs } from "@optatc/linalg";
import { checkLength, probe, singular } from "./checks.js";
import type { ScaledMatrix } from "./scaling.js";

const MAX_REFINEMENTS = 10;
/** Refinement stops at this backward error. */
const SETTLED = 4 * Number.EPSILON;
/** A backward error above this after refinement means that the factors are of no use. */
const UNUSABLE = 1e-9;
/** A solve with a tolerance is not refined if the factors have proved better than this share of it, and of the loosest that counts. */
const [MARGIN, LOOSEST] = [1e-4, 1e-8];
/** An equilibrated matrix is singular if the error of a solve shrinks by less than this when it is refined. */
const LEAST_CONTRACTION = 0.05;
/** It is not if its inverse magnifies a generic vector by less than this. */
const HARMLESS_GROWTH = 1e9;

/** The factors of a scaled matrix. */
export interface Factors {
  /** Returns the solution, and may overwrite `rhs`. */
  solve(rhs: Float64Array): Float64Array;
  dispose?(): void;
}

/** Overwrites `residual` with rhs - matrix * solution, and returns the largest backward error of a row. */
function backwardError(
  matrix: SparseMatrix,
  solution: Float64Array,
  rhs: Float64Array,
  residual: Float64Array,
): number {
  const { size, rowStart, columns, values } = matrix;
  // A row whose terms all vanish is judged against the solution as a whole.
  const floor = 1e-4 * maxAbs(solution) + Number.MIN_VALUE;
  let worst = 0;
  for (let row = 0; row < size; row++) {
    let sum = rhs[row];
    let magnitude = Math.abs(sum) + floor;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const term = values[k] * solution[columns[k]];
      sum -= term;
      magnitude += Math.abs(term);
    }
    residual[row] = sum;
    worst = Math.max(worst, Math.abs(sum) / magnitude);
  }
  return worst;
}

/**
 * Rounding hides a zero pivot behind a small one, and no threshold tells that from a well-posed but graded system.
 * Refinement does: it cannot remove the part of an error that lies in the null space.
 */
function isSingular(matrix: SparseMatrix, factors: Factors): boolean {
  const error = factors.solve(probe(matrix.size));
  let largest = maxAbs(error);
  if (largest < HARMLESS_GROWTH) return false;
  if (!(largest < 1 / Number.EPSILON)) return true;
  const zeros = new Float64Array(matrix.size);
  const residual = new Float64Array(matrix.size);
  for (let step = 0; step < 3; step++) {
    backwardError(matrix, error, zeros, residual);
    addScaled(error, 1, factors.solve(residual));
    if (!(maxAbs(error) <= LEAST_CONTRACTION * largest)) return true;
    largest = maxAbs(error);
  }
  return false;
}

/** Solves the original system from the factors of the scaled one, with iterative refinement. Throws if it is singular. */
export function refined(matrix: ScaledMatrix, factors: Factors): Factorization {
  const { size, rowScales, columnScales } = matrix;
  if (isSingular(matrix, factors)) {
    factors.dispose?.();
    throw singular();
  }
  const target = new Float64Array(size);
  const residual = new Float64Array(size);
  /** The backward error of the factors alone, once a solve has shown it. */
  let unrefined = Infinity;
  function refine(solution: Float64Array): void {
    let error = (unrefined = backwardError(matrix, solution, target, residual));
    for (
      let step = 0, previous = Infinity;
      step < MAX_REFINEMENTS && error > SETTLED && error < previous / 4;
      step++
    ) {
      addScaled(solution, 1, factors.solve(residual));
      previous = error;
      error = backwardError(matrix, solution, target, residual);
    }
    if (error > UNUSABLE) throw singular();
  }
  function solve(rhs: Float64Array, tolerance = 0): Float64Array {
    checkLength(rhs, size);
    for (let k = 0; k < size; k++) target[k] = rhs[k] * rowScales[k];
    const solution = factors.solve(target.slice());
    if (!(unrefined > 0 && unrefined < MARGIN * Math.min(tolerance, LOOSEST))) refine(solution);
    for (let k = 0; k < size; k++) solution[k] *= columnScales[k];
    return solution;
  }
  return { solve, dispose: () => factors.dispose?.() };
}
