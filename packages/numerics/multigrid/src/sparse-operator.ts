import type { SparseMatrix } from "@optatc/core";
import { Arena, threaded } from "@optatc/kernels";
import { entryCount, multiplyStored, store, type StoredMatrix } from "./stored.js";

/** A copy of a matrix, square or not, for repeated products on all threads. */
export class SparseOperator {
  private readonly arena = new Arena();
  private readonly matrix: StoredMatrix;
  private readonly width: number;
  private readonly vector: Float64Array;
  private readonly image: Float64Array;
  private disposed = false;

  /** @param width - The number of interleaved vectors that one product takes. */
  constructor(matrix: SparseMatrix, width: 1 | 3) {
    let columnCount = 0;
    for (let k = entryCount(matrix) - 1; k >= 0; k--)
      columnCount = Math.max(columnCount, matrix.columns[k] + 1);
    this.matrix = store(this.arena, matrix);
    this.width = width;
    this.vector = this.arena.doubles(width * columnCount);
    this.image = this.arena.doubles(width * matrix.size);
  }

  /** Overwrites `out` with the matrix times `vector`. They may be the same array. */
  apply(vector: Float64Array, out: Float64Array): void {
    if (this.disposed) throw new Error("The sparse operator was used after dispose().");
    threaded.copy(vector.subarray(0, this.vector.length), this.vector);
    multiplyStored(this.matrix, this.width, this.vector, this.image);
    threaded.copy(this.image, out);
  }

  /** Frees the copy. */
  dispose(): void {
    this.disposed = true;
    this.arena.dispose();
  }
}
