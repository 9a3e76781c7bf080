// Sparse matrix products and transposes. Columns within a row are in no particular order.
import { add, firstOf, get, integer, set, setInteger } from "../../../kernels/assembly/lib/memory";

/** Turns the row lengths in `starts[1..size]` into row starts, and returns the number of entries. */
export function accumulate(size: i32, starts: usize): i32 {
  for (let row = 0; row < size; row++)
    setInteger(starts, row + 1, integer(starts, row + 1) + integer(starts, row));
  return integer(starts, size);
}

/** The row lengths of left * right. Each part has `stride` zeroed integers of `marks`. */
export function countProduct(
  part: i32,
  parts: i32,
  size: i32,
  leftStarts: usize,
  leftColumns: usize,
  rightStarts: usize,
  rightColumns: usize,
  starts: usize,
  marks: usize,
  stride: i32,
): void {
  marks += (<usize>(part * stride)) << 2;
  for (let row = firstOf(part, parts, size), to = firstOf(part + 1, parts, size); row < to; row++) {
    let count = 0;
    for (let k = integer(leftStarts, row), end = integer(leftStarts, row + 1); k < end; k++) {
      const middle = integer(leftColumns, k);
      for (let l = integer(rightStarts, middle), last = integer(rightStarts, middle + 1); l < last; l++) {
        const column = integer(rightColumns, l);
        count += <i32>(integer(marks, column) !== ~row);
        setInteger(marks, column, ~row);
      }
    }
    setInteger(starts, row + 1, count);
  }
}

/** The entries of left * right, after `countProduct`. Each part has `stride` entries of `marks`, `lists` and `sums`. */
export function fillProduct(
  part: i32,
  parts: i32,
  size: i32,
  leftStarts: usize,
  leftColumns: usize,
  leftValues: usize,
  rightStarts: usize,
  rightColumns: usize,
  rightValues: usize,
  starts: usize,
  columns: usize,
  values: usize,
  marks: usize,
  lists: usize,
  sums: usize,
  stride: i32,
): void {
  marks += (<usize>(part * stride)) << 2;
  lists += (<usize>(part * stride)) << 2;
  sums += (<usize>(part * stride)) << 3;
  for (let row = firstOf(part, parts, size), to = firstOf(part + 1, parts, size); row < to; row++) {
    let count = 0;
    for (let k = integer(leftStarts, row), end = integer(leftStarts, row + 1); k < end; k++) {
      const middle = integer(leftColumns, k);
      const factor = get(leftValues, k);
      for (let l = integer(rightStarts, middle), last = integer(rightStarts, middle + 1); l < last; l++) {
        const column = integer(rightColumns, l);
        setInteger(lists, count, column);
        count += <i32>(integer(marks, column) !== row + 1);
        setInteger(marks, column, row + 1);
        add(sums, column, factor * get(rightValues, l));
      }
    }
    for (let k = 0, start = integer(starts, row); k < count; k++) {
      const column = integer(lists, k);
      setInteger(columns, start + k, column);
      set(values, start + k, get(sums, column));
      set(sums, column, 0);
    }
  }
}

/** Transposes a matrix. `outStarts` holds `columnCount + 2` zeros. */
export function transpose(
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  columnCount: i32,
  outStarts: usize,
  outColumns: usize,
  outValues: usize,
): void {
  for (let k = 0, end = integer(starts, size); k < end; k++) {
    const slot = integer(columns, k) + 2;
    setInteger(outStarts, slot, integer(outStarts, slot) + 1);
  }
  accumulate(columnCount + 1, outStarts);
  for (let row = 0; row < size; row++) {
    for (let k = integer(starts, row), end = integer(starts, row + 1); k < end; k++) {
      const next = integer(columns, k) + 1;
      const slot = integer(outStarts, next);
      setInteger(outStarts, next, slot + 1);
      setInteger(outColumns, slot, row);
      set(outValues, slot, get(values, k));
    }
  }
}
