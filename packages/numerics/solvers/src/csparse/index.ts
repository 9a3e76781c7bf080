import type { Factorization, LinearSolver, MatrixKind, SparseMatrix } from "@optatc/core";
import { transpose } from "@optatc/linalg";
import { checkMatrix, singular } from "../checks.js";
import { refined } from "../refinement.js";
import { equilibrate } from "../scaling.js";

/** A diagonal entry is the pivot if it is at least this fraction of the largest in its column. */
const THRESHOLD = 0.1;
/** Minimum degree on A + Aᵀ suits pivots on the diagonal; on Aᵀ A it bounds the fill for any pivots. */
const ORDERING: Record<MatrixKind, number> = {
  "positive-definite": 1,
  "symmetric-indefinite": 2,
  general: 2,
};

/** The part of mathjs that is used. Its own declarations leave out the sparse constructor. */
interface SparseLu {
  SparseMatrix: new (fields: {
    values: number[];
    index: number[];
    ptr: number[];
    size: number[];
    datatype: string;
  }) => object;
  slu(matrix: object, ordering: number, threshold: number): object;
  lusolve(factors: object, rhs: number[]): { valueOf(): number[][] };
}

let library: Promise<SparseLu> | undefined;

async function load(): Promise<SparseLu> {
  const { create, lusolveDependencies, sluDependencies } = await import("mathjs");
  // By default its triangular solves take anything below 1e-15 for zero.
  return create({ lusolveDependencies, sluDependencies }, { absTol: 0 }) as unknown as SparseLu;
}

async function factorize(original: SparseMatrix, kind: MatrixKind): Promise<Factorization> {
  checkMatrix(csparse, original, kind);
  const matrix = equilibrate(original, kind);
  const { size } = matrix;
  if (size === 0) return refined(matrix, { solve: (rhs) => rhs });
  const math = await (library ??= load());
  const { rowStart, columns, values } = transpose(matrix);
  const byColumns = new math.SparseMatrix({
    values: Array.from(values),
    index: Array.from(columns),
    ptr: Array.from(rowStart),
    size: [size, size],
    datatype: "number",
  });
  const factors = orSingular(() =>
    math.slu(
      byColumns,
      size < 3 ? 0 : ORDERING[kind],
      kind === "positive-definite" ? THRESHOLD / 100 : THRESHOLD,
    ),
  );
  return refined(matrix, {
    solve: (rhs) =>
      Float64Array.from(
        orSingular(() => math.lusolve(factors, Array.from(rhs))).valueOf(),
        ([value]) => value,
      ),
  });
}

/** mathjs reports a column without a pivot by reading a field of null, and a zero on U's diagonal in words. */
function orSingular<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof Error && /of null|singular/.test(error.message) ? singular() : error;
  }
}

/** Sparse LU with threshold pivoting: the port of CSparse in mathjs. */
export const csparse: LinearSolver = {
  name: "csparse",
  kinds: ["positive-definite", "symmetric-indefinite", "general"],
  maxSize: 150_000,
  factorize,
};
