import type { SparseMatrix } from "@optatc/core";
import { RowBuilder, transpose } from "./sparse.js";

/** The places of a sparse matrix's entries, or of its 3 × 3 blocks. */
export type Pattern = Omit<SparseMatrix, "values">;

/** The pattern that couples all members of each group. Group g is `members[start[g]]` up to `members[start[g + 1]]`. */
export function groupPattern(size: number, start: Int32Array, members: Int32Array): Pattern {
  const values = new Float64Array(members.length);
  const groups = transpose({ size: start.length - 1, rowStart: start, columns: members, values }, size);
  const builder = new RowBuilder(size);
  const seen = new Int32Array(size).fill(-1);
  for (let row = 0; row < size; row++) {
    for (let k = groups.rowStart[row]; k < groups.rowStart[row + 1]; k++) {
      const group = groups.columns[k];
      for (let l = start[group]; l < start[group + 1]; l++) {
        if (seen[members[l]] !== row) builder.add(members[l], 0);
        seen[members[l]] = row;
      }
    }
    builder.endRow();
  }
  const { rowStart, columns } = builder.build();
  return { size, rowStart, columns };
}

/** Writes out a matrix of 3 × 3 blocks, each stored by rows, leaving out exact zeros. */
export function expandBlocks({ size, rowStart, columns }: Pattern, blocks: Float64Array): SparseMatrix {
  const count = blocks.reduce((sum, value) => sum + Number(value !== 0), 0);
  const matrix = {
    size: 3 * size,
    rowStart: new Int32Array(3 * size + 1),
    columns: new Int32Array(count),
    values: new Float64Array(count),
  };
  for (let row = 0, next = 0; row < 3 * size; row++) {
    const node = Math.floor(row / 3);
    for (let k = rowStart[node]; k < rowStart[node + 1]; k++) {
      for (let c = 0; c < 3; c++) {
        const value = blocks[9 * k + 3 * (row % 3) + c];
        if (value === 0) continue;
        matrix.columns[next] = 3 * columns[k] + c;
        matrix.values[next++] = value;
      }
    }
    matrix.rowStart[row + 1] = next;
  }
  return matrix;
}
