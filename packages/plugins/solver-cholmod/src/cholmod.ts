import {
  InputError,
  MatrixError,
  type Factorization,
  type LinearSolver,
  type MatrixKind,
  type SparseMatrix,
} from "@optatc/core";
import { loadLibrary, type Library, type Triangle } from "./library.js";

const MAX_SIZE = 10_000_000;
/** A matrix of unit diagonal with an eigenvalue below this is singular to working precision. */
const LEAST_EIGENVALUE = 8 * Number.EPSILON;

let loaded: Library | undefined;
const abandoned = new FinalizationRegistry<() => void>((free) => free());

function notPositive(): MatrixError {
  return new MatrixError("The matrix is not positive definite: it is singular or has a negative eigenvalue.");
}

/** The lower triangle of the matrix scaled to a unit diagonal, and the scales. */
function scaledTriangle({
  size,
  rowStart,
  columns,
  values,
}: SparseMatrix): Triangle & { scales: Float64Array } {
  const scales = new Float64Array(size);
  const starts = new Int32Array(size + 1);
  for (let row = 0; row < size; row++) {
    let k = rowStart[row];
    while (k < rowStart[row + 1] && columns[k] < row) k++;
    if (k === rowStart[row + 1] || columns[k] !== row || !(values[k] > 0)) throw notPositive();
    scales[row] = 1 / Math.sqrt(values[k]);
    starts[row + 1] = starts[row] + k + 1 - rowStart[row];
  }
  const triangle = {
    starts,
    indices: new Int32Array(starts[size]),
    values: new Float64Array(starts[size]),
    scales,
  };
  for (let row = 0; row < size; row++) {
    for (let slot = starts[row], k = rowStart[row]; slot < starts[row + 1]; slot++, k++) {
      if (!Number.isFinite(values[k]))
        throw new MatrixError("The matrix has an entry that is not a finite number.");
      triangle.indices[slot] = columns[k];
      triangle.values[slot] = values[k] * scales[row] * scales[columns[k]];
    }
  }
  return triangle;
}

/** Rounding can turn a zero pivot into a small positive one. One step of inverse iteration shows it. */
function isSingular(size: number, solve: (rhs: Float64Array) => Float64Array): boolean {
  const probe = new Float64Array(size).map((_, k) => Math.sin((k + 1) * (k + 1)));
  const image = solve(probe);
  const along = (vector: Float64Array): number => image.reduce((sum, value, k) => sum + value * vector[k], 0);
  return !(along(probe) > LEAST_EIGENVALUE * along(image));
}

async function factorize(matrix: SparseMatrix, kind: MatrixKind): Promise<Factorization> {
  const { size } = matrix;
  if (kind !== "positive-definite")
    throw new InputError(`The cholmod backend does not factorise ${kind} matrices. Use the auto backend.`);
  if (size > MAX_SIZE) {
    throw new InputError(
      `The cholmod backend takes at most ${MAX_SIZE} unknowns, and this system has ${size}. Use the cg backend or a smaller r_core.`,
    );
  }
  const library = (loaded ??= await loadLibrary());
  if (size === 0) return { solve: () => new Float64Array(0) };
  const { scales, ...triangle } = scaledTriangle(matrix);
  let factor = library.factorize(triangle);
  if (!factor) throw notPositive();
  const dispose = (): void => {
    if (factor) library.free(factor);
    factor = undefined;
  };
  if (isSingular(size, (rhs) => library.solve(factor, rhs))) {
    dispose();
    throw notPositive();
  }
  return watched(dispose, (rhs) => {
    if (!factor) throw new Error("The factorisation was used after dispose().");
    if (rhs.length !== size)
      throw new InputError(
        `The right-hand side has ${rhs.length} entries, but the system has ${size} unknowns.`,
      );
    return library
      .solve(
        factor,
        rhs.map((value, k) => value * scales[k]),
      )
      .map((value, k) => value * scales[k]);
  });
}

/** A factorisation that is also disposed of once nothing can call `solve`. */
function watched(dispose: () => void, solve: Factorization["solve"]): Factorization {
  abandoned.register(solve, dispose);
  return { solve, dispose };
}

/** Sparse Cholesky factorisation by the system's CHOLMOD, called through the optional package koffi. */
export const cholmod: LinearSolver = {
  name: "cholmod",
  kinds: ["positive-definite"],
  maxSize: MAX_SIZE,
  factorize,
};
