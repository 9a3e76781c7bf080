import {
  InputError,
  reason,
  show,
  type ApproximateInverse,
  type Factorization,
  type Preconditioner,
  type SparseMatrix,
  type SystemBlock,
} from "@optatc/core";
import { firstNonFinite, pluginName } from "./guard-potential.js";
import { guardFactorization, translated } from "./guard-solver.js";

const guarded = new WeakSet<object>();

/**
 * Checks that a value is a preconditioner, and wraps it so that a throw or a NaN becomes an `InputError` that names it
 * and the matrix. `label` is its path, and its name if it has none.
 */
export function guardPreconditioner(value: unknown, label: string): Preconditioner {
  const inner = value as Preconditioner;
  if (guarded.has(inner)) return inner;
  if (typeof value !== "object" || typeof inner?.prepare !== "function")
    throw new InputError(
      `The preconditioner ${label} is ${show(value)}. It must be an object with prepare(matrix).`,
    );
  const { name, title } = pluginName(inner.name, label);

  async function prepare(matrix: SparseMatrix): Promise<ApproximateInverse> {
    const fault = (call: string, what: string, cause?: unknown): InputError =>
      new InputError(
        `The preconditioner ${title}: ${call}, for a Laplacian of ${matrix.size} rows, ${what}`,
        { cause },
      );
    let inverse: ApproximateInverse;
    try {
      inverse = await inner.prepare(matrix);
    } catch (error) {
      throw fault("prepare", `threw: ${reason(error)}`, error);
    }
    if (typeof inverse?.apply !== "function")
      throw fault("prepare", `returned ${show(inverse)}, not an object with apply(rhs, out).`);
    return {
      apply(rhs, out) {
        const isFinite = firstNonFinite(rhs, rhs.length) < 0;
        try {
          inverse.apply(rhs, out);
        } catch (error) {
          throw fault("apply", `threw: ${reason(error)}`, error);
        }
        const bad = firstNonFinite(out, out.length);
        if (bad >= 0 && isFinite) throw fault("apply", `wrote ${out[bad]} in entry ${bad}.`);
      },
      dispose: () => inverse.dispose?.(),
    };
  }

  async function prepareSystem(matrix: SparseMatrix, blocks: readonly SystemBlock[]): Promise<Factorization> {
    const [subject, text] = [`The preconditioner ${title}`, `a saddle-point system of ${matrix.size} rows`];
    const translate = (call: string, error: unknown): unknown => translated(subject, call, error);
    let prepared: Factorization | undefined;
    try {
      prepared = await inner.prepareSystem?.(matrix, blocks);
    } catch (error) {
      throw translate(`prepareSystem, for ${text},`, error);
    }
    return guardFactorization(prepared as Factorization, subject, { size: matrix.size, text }, translate);
  }

  const preconditioner = { name, prepare, prepareSystem: inner.prepareSystem && prepareSystem };
  guarded.add(preconditioner);
  return preconditioner;
}
