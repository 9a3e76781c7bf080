import {
  InputError,
  type Factorization,
  type LinearSolver,
  type MatrixKind,
  type SparseMatrix,
} from "@optatc/core";
import { checkMatrix, positiveDiagonal } from "../checks.js";
import { equilibrate, refined, scaled, type ScaledMatrix } from "../direct.js";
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
  readonly pivoting: boolean;
  readonly analysis: Analysis;
}

/** The latest analyses, newest first. The garbage collector may take them once the running task ends. */
let remembered: WeakRef<Remembered>[] = [];

function equal(a: Int32Array, b: Int32Array): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

function analysisOf(matrix: ScaledMatrix, pivoting: boolean): Remembered {
  const { rowStart, columns } = matrix;
  const known = remembered.flatMap((reference) => reference.deref() ?? []);
  const entry = known.find(
    (other) =>
      other.pivoting === pivoting && equal(other.rowStart, rowStart) && equal(other.columns, columns),
  ) ?? {
    rowStart,
    columns,
    pivoting,
    analysis: analyse(matrix, pivoting),
  };
  remembered = [entry, ...known.filter((other) => other !== entry)]
    .slice(0, REMEMBERED)
    .map((other) => new WeakRef(other));
  return entry;
}

function toUnitDiagonal(matrix: SparseMatrix): ScaledMatrix {
  const scales = positiveDiagonal(matrix).map((entry) => 1 / Math.sqrt(entry));
  return scaled(matrix, scales, scales);
}

/** A factorisation that is analysed but not yet computed. */
export interface Plan {
  /** Whether it is within the memory limit. */
  readonly fits: boolean;
  /** The floating-point operations that it takes. */
  readonly operations: number;
  /** Computes it, or throws an `InputError` if it does not fit. */
  factorize(): Factorization;
}

/** Scales and analyses a symmetric matrix. */
export function plan(original: SparseMatrix, kind: MatrixKind): Plan {
  checkMatrix(supernodal, original, kind);
  const pivoting = kind !== "positive-definite";
  const matrix = (pivoting ? equilibrate : toUnitDiagonal)(withSymmetricPattern(original));
  const { analysis } = analysisOf(matrix, pivoting);
  const bytes =
    8 * (analysis.factorLength + analysis.stackLength) +
    4 * analysis.updated.length +
    12 * matrix.values.length +
    44 * matrix.size;
  const fits = bytes <= MEMORY_LIMIT;
  function factorize(): Factorization {
    if (!fits) {
      throw new InputError(
        `Factorising these ${matrix.size} unknowns needs ${(bytes / GIB).toFixed(1)} GiB, and the supernodal backend takes at most ${MEMORY_LIMIT / GIB}. Use the cg backend with the reduced strategy, or a smaller r_core.`,
      );
    }
    return refined(matrix, new Multifrontal(matrix, analysis, pivoting));
  }
  return { fits, operations: analysis.operations, factorize };
}

/** Sparse Cholesky and symmetric indefinite factorisation, with nested dissection, on WebAssembly SIMD kernels. */
export const supernodal: LinearSolver = {
  name: "supernodal",
  kinds: ["positive-definite", "symmetric-indefinite"],
  maxSize: 10_000_000,
  factorize: (matrix, kind) => plan(matrix, kind).factorize(),
};
