// A front is the lower triangle of a symmetric matrix, packed by columns. So once its leading columns are
// eliminated, they are a contiguous piece of the factor and the rest is a contiguous packed Schur complement.
import { add, get, integer, setInteger } from "../../../kernels/assembly/lib/memory";

/** The address at which row 0 of a column would be. Only rows from the diagonal down exist. */
export function columnOf(front: usize, size: i32, column: i32): usize {
  return front + ((<usize>column * <usize>(2 * size - column - 1)) << 2);
}

/** Copies `count` doubles. */
export function copy(target: usize, source: usize, count: i32): void {
  const bytes = (<usize>count) << 3;
  let offset: usize = 0;
  for (; offset + 16 <= bytes; offset += 16) v128.store(target + offset, v128.load(source + offset));
  if (offset < bytes) store<f64>(target + offset, load<f64>(source + offset));
}

/** Zeroes a front and records in `positions` where each of its variables is. */
export function open(front: usize, size: i32, variables: usize, positions: usize): void {
  const end = columnOf(front, size, size) + ((<usize>size) << 3);
  for (let address = front; address < end; address += 16) v128.store(address, f64x2.splat(0));
  for (let k = 0; k < size; k++) setInteger(positions, integer(variables, k), k);
}

/** Adds the matrix's entries for the variables from `first` up to `last`. Variable k is row `order[k]`; `ranks` is the inverse. */
export function addEntries(
  front: usize,
  size: i32,
  positions: usize,
  first: i32,
  last: i32,
  order: usize,
  ranks: usize,
  starts: usize,
  columns: usize,
  values: usize,
): void {
  for (let variable = first; variable < last; variable++) {
    const target = columnOf(front, size, integer(positions, variable));
    const row = integer(order, variable);
    for (let k = integer(starts, row), end = integer(starts, row + 1); k < end; k++) {
      const other = integer(ranks, integer(columns, k));
      if (other >= variable) add(target, integer(positions, other), get(values, k));
    }
  }
}

/** Adds a child's Schur complement, whose variables come in the same order as in the front. */
export function addChild(
  front: usize,
  size: i32,
  positions: usize,
  child: usize,
  childSize: i32,
  variables: usize,
  offsets: usize,
): void {
  for (let k = 0; k < childSize; k++) setInteger(offsets, k, integer(positions, integer(variables, k)) << 3);
  const end = offsets + ((<usize>childSize) << 2);
  for (let start = offsets; start < end; start += 4) {
    const target = columnOf(front, size, load<i32>(start) >> 3);
    for (let offset = start; offset < end; offset += 4, child += 8) {
      const address = target + <usize>load<i32>(offset);
      store<f64>(address, load<f64>(address) + load<f64>(child));
    }
  }
}
