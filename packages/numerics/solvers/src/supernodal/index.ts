import {
  InputError,
  type Factorization,
  type LinearSolver,
  type MatrixKind,
  type SparseMatrix,
} from "@optatc/core";
import { checkMatrix } from "../checks.js";
import { refined } from "../refinement.js";
import { equilibrate, toUnitDiagonal, type ScaledMatrix } from "../scaling.js";
import { analyse, type Analysis } from "./analysis.js";
import { Multifrontal } from "./multifrontal.js";
import { withSymmetricPattern } from "./symmetric.js";

const GIB = 2 ** 30;
/** The most that one factorisation may plan to take of the 4 GiB that WebAssembly addresses. */
const MEMORY_LIMIT = 3.5 * GIB;
/** A Newton iteration alternates between the patterns of a few subproblems. */
const REMEMBERED = 4;

interface Remembered {
  readonly rowStart: Int32Array;
  readonly columns: Int32Array;
  readonly analysis: Analysis;
}

/** The latest analyses, newest first. */
let remembered: Remembered[] = [];

function equal(a: Int32Array, b: Int32Array): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

/** A pivot order depends on the values too, so it is never reused: a result must not depend on earlier matrices. */
function analysisOf(matrix: ScaledMatrix, pivoting: boolean): Analysis {
  const { rowStart, columns } = matrix;
  if (pivoting) return analyse(matrix, pivoting);
  const known = remembered.find((other) => equal(other.rowStart, rowStart) && equal(other.columns, columns));
  const entry = known ?? { rowStart, columns, analysis: analyse(matrix, pivoting) };
  remembered = [entry, ...remembered.filter((other) => other !== entry)].slice(0, REMEMBERED);
  return entry.analysis;
}

function factorize(original: SparseMatrix, kind: MatrixKind): Factorization {
  checkMatrix(supernodal, original, kind);
  const pivoting = kind !== "positive-definite";
  const symmetric = withSymmetricPattern(original);
  const matrix = pivoting ? equilibrate(symmetric, kind) : toUnitDiagonal(symmetric);
  const analysis = analysisOf(matrix, pivoting);
  const bytes =
    8 * (analysis.factorLength + analysis.stackLength) +
    4 * analysis.updated.length +
    12 * matrix.values.length +
    44 * matrix.size;
  if (bytes > MEMORY_LIMIT) {
    remembered.shift();
    throw new InputError(
      `Factorising these ${matrix.size} unknowns needs ${(bytes / GIB).toFixed(1)} GiB, and the supernodal backend takes at most ${MEMORY_LIMIT / GIB}. Use the cg backend with the reduced strategy, or a smaller r_core.`,
    );
  }
  return refined(matrix, new Multifrontal(matrix, analysis, pivoting));
}

/** Sparse Cholesky and symmetric indefinite factorisation, with nested dissection, on WebAssembly SIMD kernels. */
export const supernodal: LinearSolver = {
  name: "supernodal",
  kinds: ["positive-definite", "symmetric-indefinite"],
  maxSize: 10_000_000,
  factorize,
};
