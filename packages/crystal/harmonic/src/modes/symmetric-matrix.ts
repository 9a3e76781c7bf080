import type { Arena } from "@optatc/kernels";
import { maxAbs } from "@optatc/linalg";
import { kernels } from "../kernels.js";

/** A dense symmetric matrix that is added up entry by entry, and then gives its eigenvalues. */
export class SymmetricMatrix {
  private readonly lower: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly beside: Float64Array;

  constructor(
    arena: Arena,
    readonly size: number,
  ) {
    this.lower = arena.doubles((size * (size + 1)) / 2);
    [this.diagonal, this.beside] = [arena.doubles(size), arena.doubles(size)];
  }

  /** Adds the symmetric part of a matrix that has this one entry. */
  add(row: number, column: number, value: number): void {
    if (row === column) this.lower[(row * (row + 3)) / 2] += value;
    else if (row > column) this.lower[(row * (row + 1)) / 2 + column] += value / 2;
    else this.lower[(column * (column + 1)) / 2 + row] += value / 2;
  }

  /** The largest size of an entry. */
  get largest(): number {
    return maxAbs(this.lower);
  }

  /** The eigenvalues in rising order, by Householder's reduction and QL steps. The matrix is zero afterwards. */
  eigenvalues(): Float64Array {
    const { lower, diagonal, beside, size } = this;
    const tiny = Number.EPSILON * this.largest;
    const { reflect, diagonalize } = kernels.functions;
    for (let i = size - 1; i > 0; i--) beside[i - 1] = reflect(lower.byteOffset, i, diagonal.byteOffset);
    for (let i = 0; i < size; i++) diagonal[i] = lower[(i * (i + 3)) / 2];
    diagonalize(diagonal.byteOffset, beside.byteOffset, size, tiny);
    lower.fill(0);
    return diagonal.slice().sort();
  }
}
