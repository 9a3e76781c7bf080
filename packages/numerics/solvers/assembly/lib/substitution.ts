// Triangular solves with the `width` eliminated columns of one front. `work` has room for the front's size.
import { get, integer, set } from "../../../kernels/assembly/lib/memory";
import { columnOf } from "./front";

/** Applies the front's part of D⁻¹ L⁻¹ to `vector`. */
export function forward(
  front: usize,
  size: i32,
  width: i32,
  variables: usize,
  couplings: usize,
  vector: usize,
  work: usize,
): void {
  for (let k = 0; k < size; k++) set(work, k, get(vector, integer(variables, k)));
  const end = (<usize>size) << 3;
  let pivot = 0;
  for (; pivot + 1 < width; pivot += 2) {
    const first = columnOf(front, size, pivot);
    const second = columnOf(front, size, pivot + 1);
    const a = get(work, pivot);
    const b = get(work, pivot + 1) - a * get(first, pivot + 1);
    set(work, pivot + 1, b);
    // An odd last row takes a neighbour along, which lands in the spare end of `work`.
    for (let at = (<usize>(pivot + 2)) << 3; at < end; at += 16) {
      const sum = f64x2.add(
        f64x2.mul(f64x2.splat(a), v128.load(first + at)),
        f64x2.mul(f64x2.splat(b), v128.load(second + at)),
      );
      v128.store(work + at, f64x2.sub(v128.load(work + at), sum));
    }
  }
  if (pivot < width) {
    const column = columnOf(front, size, pivot);
    const value = get(work, pivot);
    for (let row = pivot + 1; row < size; row++) set(work, row, get(work, row) - value * get(column, row));
  }
  for (let k = 0; k < width; k++) {
    let value = get(columnOf(front, size, k), k) * get(work, k);
    if (k + 1 < width) value += get(couplings, k) * get(work, k + 1);
    if (k > 0) value += get(couplings, k - 1) * get(work, k - 1);
    set(vector, integer(variables, k), value);
  }
  for (let k = width; k < size; k++) set(vector, integer(variables, k), get(work, k));
}

/** Applies the front's part of L⁻ᵀ to `vector`. */
export function backward(
  front: usize,
  size: i32,
  width: i32,
  variables: usize,
  vector: usize,
  work: usize,
): void {
  for (let k = 0; k < size; k++) set(work, k, get(vector, integer(variables, k)));
  for (let pivot = width - 1; pivot >= 0; pivot--) {
    const column = columnOf(front, size, pivot);
    let even = f64x2.splat(0);
    let odd = even;
    let row = size;
    // Upwards, so that memory is read in one direction and the entries just computed come last.
    for (; row - 4 > pivot; row -= 4) {
      const at = (<usize>(row - 4)) << 3;
      even = f64x2.add(even, f64x2.mul(v128.load(column + at, 16), v128.load(work + at, 16)));
      odd = f64x2.add(odd, f64x2.mul(v128.load(column + at), v128.load(work + at)));
    }
    even = f64x2.add(even, odd);
    let value = get(work, pivot) - f64x2.extract_lane(even, 0) - f64x2.extract_lane(even, 1);
    for (row--; row > pivot; row--) value -= get(column, row) * get(work, row);
    set(work, pivot, value);
    set(vector, integer(variables, pivot), value);
  }
}
