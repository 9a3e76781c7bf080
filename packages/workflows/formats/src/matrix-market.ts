import type { SparseMatrix } from "@optatc/core";

/** The characters that are written at once. */
const PIECE = 1 << 20;

/** A square sparse matrix, or a vector as one column, in the Matrix Market format. It comes in pieces, and keeps every digit. */
export function* toMatrixMarket(data: SparseMatrix | Float64Array): Generator<string> {
  if (data instanceof Float64Array) {
    yield `%%MatrixMarket matrix array real general\n${data.length} 1\n`;
    yield `${data.join("\n")}\n`;
    return;
  }
  const { size, rowStart, columns, values } = data;
  yield `%%MatrixMarket matrix coordinate real general\n${size} ${size} ${rowStart[size]}\n`;
  let lines = "";
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
      lines += `${row + 1} ${columns[k] + 1} ${values[k]}\n`;
    if (lines.length < PIECE && row < size - 1) continue;
    yield lines;
    lines = "";
  }
}
