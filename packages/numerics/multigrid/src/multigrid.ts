import type { Preconditioner, SparseMatrix } from "@optatc/core";
import { Arena, partsFor, threaded } from "@optatc/kernels";
import { coarsen, type Level } from "./coarsen.js";
import { inverseCholesky } from "./coarsest.js";
import {
  entryCount,
  fields,
  kernels,
  multiplyStored,
  store,
  transposeStored,
  type StoredMatrix,
} from "./stored.js";

/** A level of at most this many rows is solved exactly. */
const COARSEST = 80;

/**
 * One V-cycle of smoothed-aggregation multigrid: a symmetric positive definite approximation of the inverse of
 * any symmetric positive definite matrix, and a good one for a scalar Laplacian.
 */
export class Multigrid {
  private readonly arena = new Arena();
  private readonly width: number;
  private readonly levels: Level[] = [];
  /** For each level and the coarsest, the right-hand side, which the solution then overwrites. */
  private readonly vectors: Float64Array[] = [];
  private readonly residuals: Float64Array[] = [];
  private readonly lower: StoredMatrix;
  private readonly upper: StoredMatrix;
  private disposed = false;

  /** @param width - The number of interleaved right-hand sides that one cycle takes. */
  constructor(matrix: SparseMatrix, width: 1 | 3) {
    this.width = width;
    let current = store(this.arena, matrix);
    for (;;) {
      this.vectors.push(this.arena.doubles(width * current.size));
      this.residuals.push(this.arena.doubles(width * current.size));
      if (current.size <= COARSEST) break;
      const { level, coarse } = coarsen(this.arena, current);
      this.levels.push(level);
      current = coarse;
    }
    this.lower = store(this.arena, inverseCholesky(current));
    this.upper = transposeStored(this.arena, this.lower, current.size);
  }

  /** An array that `apply` takes and returns without copying. */
  get workspace(): Float64Array {
    return this.vectors[0];
  }

  /** Overwrites `out` with the approximate solution for `rhs`. They may be the same array. */
  apply(rhs: Float64Array, out: Float64Array): void {
    if (this.disposed) throw new Error("The multigrid cycle was used after dispose().");
    const { levels, vectors, residuals, width } = this;
    const last = levels.length;
    threaded.copy(rhs, vectors[0]);
    for (let depth = 0; depth < last; depth++) {
      multiplyStored(levels[depth].residualMap, width, vectors[depth], residuals[depth]);
      multiplyStored(levels[depth].restriction, width, residuals[depth], vectors[depth + 1]);
    }
    multiplyStored(this.lower, width, vectors[last], residuals[last]);
    multiplyStored(this.upper, width, residuals[last], vectors[last]);
    for (let depth = last - 1; depth >= 0; depth--) {
      const { correctionMap, weights } = levels[depth];
      const parts = partsFor(width * entryCount(correctionMap));
      kernels.parallel(
        "correct",
        parts,
        width,
        ...fields(correctionMap),
        vectors[depth + 1],
        vectors[depth],
        weights,
        residuals[depth],
      );
    }
    threaded.copy(vectors[0], out);
  }

  /** Frees the hierarchy. */
  dispose(): void {
    this.disposed = true;
    this.arena.dispose();
  }
}

/** The built-in preconditioner: one V-cycle of smoothed-aggregation multigrid. */
export const multigrid: Preconditioner = { name: "multigrid", prepare: (matrix) => new Multigrid(matrix, 3) };
