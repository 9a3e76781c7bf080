import {
  ConvergenceError,
  type Factorization,
  type IterationRecord,
  type SymmetricOperator,
} from "@optatc/core";
import { maxAbs } from "@optatc/linalg";
import { Arena, threaded } from "@optatc/kernels";
import { checkLength } from "../checks.js";

const DEFAULT_TOLERANCE = 1e-12;

/** How the iteration tells that it is getting nowhere. */
export interface Safeguards {
  /** It has stalled if the residual has not halved in this many steps, plus as many as it took until then. */
  readonly patience?: number;
  /** Is given pᵀ A p and the direction p at each step, and may throw. */
  readonly checkCurvature?: (curvature: number, direction: Float64Array) => void;
}

/**
 * Preconditioned conjugate gradients, stopping on the relative residual in the preconditioner's norm.
 * Negative curvature does not stop it.
 */
export function conjugateGradients(
  operator: SymmetricOperator,
  { patience = 1000, checkCurvature }: Safeguards = {},
): Factorization {
  const { size } = operator;
  const { dot, combine, copy, scale } = threaded;
  const arena = new Arena();
  const [residual, direction, work, solution] = [0, 1, 2, 3].map(() => arena.doubles(size));

  function solve(
    rhs: Float64Array,
    tolerance = DEFAULT_TOLERANCE,
    out: Float64Array = new Float64Array(size),
  ): Float64Array {
    checkLength(rhs, size);

    copy(rhs, residual);
    const norm = Math.sqrt(dot(residual, residual));
    const largest = norm > 1e-100 && norm < 1e100 ? norm : maxAbs(rhs);
    if (largest === 0) return out.fill(0);
    // Inner products of a very small or very large right-hand side would leave the range of doubles.
    const unit = 2 ** Math.max(-1000, Math.floor(Math.log2(largest)));

    scale(1 / unit, residual);

    operator.precondition(residual, direction);
    const initial = dot(residual, direction);
    const target = Math.max(tolerance, Number.EPSILON);
    const history: IterationRecord[] = [];
    let [current, best, bestStep] = [initial, 1, 0];
    if (!(initial > 0))
      throw failure("met a value that is not finite, or a preconditioner that is not positive", history);
    for (let step = 1; step <= 2 * bestStep + patience; step++) {
      operator.apply(direction, work);
      const curvature = dot(direction, work);
      checkCurvature?.(curvature, direction);
      const length = current / curvature;
      if (!Number.isFinite(length))
        throw failure("broke down on a direction of zero or undefined curvature", history);
      combine(1, residual, -length, work);
      operator.precondition(residual, work);
      const next = dot(residual, work);
      const relative = Math.sqrt(Math.abs(next) / initial);
      if (step === 1) scale(unit * length, direction, solution);
      else combine(1, solution, unit * length, direction);
      if (relative <= target) {
        copy(solution, out);
        return out;
      }
      combine(next / current, direction, 1, work);
      if (relative < best / 2) [best, bestStep] = [relative, step];
      if ((step & (step - 1)) === 0) history.push({ stage: "cg", residual: relative });
      current = next;
    }
    throw failure(`stalled at a relative residual of ${best.toExponential(1)}`, history);
  }
  return { solve, dispose: () => arena.dispose() };
}

function failure(what: string, history: IterationRecord[]): ConvergenceError {
  return new ConvergenceError(
    `Conjugate gradients ${what}. The system may be singular, as it is where a crystal loses stability; the supernodal backend can tell.`,
    history,
  );
}
