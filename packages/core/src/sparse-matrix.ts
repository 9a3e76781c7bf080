/** A matrix in compressed sparse rows. Within a row the columns ascend and none repeats. */
export interface SparseMatrix {
  /** The number of rows. Matrices given to solvers are square. */
  readonly size: number;
  /** Row i occupies entries `rowStart[i]` up to `rowStart[i + 1]`. */
  readonly rowStart: Int32Array;
  /** The column of each entry. */
  readonly columns: Int32Array;
  /** The value of each entry. */
  readonly values: Float64Array;
}
