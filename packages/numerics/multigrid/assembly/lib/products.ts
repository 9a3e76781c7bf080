// Products of a matrix in compressed sparse rows with one or three interleaved vectors.
import { firstOf, get, integer, set } from "../../../kernels/assembly/lib/memory";

// With `relax`, row i also gets weights[i] * (first[i] + second[i]).
function rowsOfOne(
  from: i32,
  to: i32,
  starts: usize,
  columns: usize,
  values: usize,
  vector: usize,
  out: usize,
  relax: bool,
  weights: usize,
  first: usize,
  second: usize,
): void {
  let k = integer(starts, from);
  for (let row = from; row < to; row++) {
    const end = integer(starts, row + 1);
    let even = relax ? get(weights, row) * (get(first, row) + get(second, row)) : 0.0;
    let odd = 0.0;
    for (; k + 1 < end; k += 2) {
      even += get(values, k) * get(vector, integer(columns, k));
      odd += get(values, k + 1) * get(vector, integer(columns, k + 1));
    }
    if (k < end) {
      even += get(values, k) * get(vector, integer(columns, k));
      k++;
    }
    set(out, row, even + odd);
  }
}

function rowsOfThree(
  from: i32,
  to: i32,
  starts: usize,
  columns: usize,
  values: usize,
  vector: usize,
  out: usize,
  relax: bool,
  weights: usize,
  first: usize,
  second: usize,
): void {
  let column = columns + ((<usize>integer(starts, from)) << 2);
  let value = values + ((<usize>integer(starts, from)) << 3);
  for (let row = from; row < to; row++) {
    const last = columns + ((<usize>integer(starts, row + 1)) << 2) - 4;
    const offset = <usize>row * 24;
    let even = f64x2.splat(0);
    let odd = even;
    let third = even;
    for (; column < last; column += 8, value += 16) {
      const a = vector + <usize>load<i32>(column) * 24;
      const b = vector + <usize>load<i32>(column, 4) * 24;
      even = f64x2.add(even, f64x2.mul(v128.load64_splat(value), v128.load(a)));
      odd = f64x2.add(odd, f64x2.mul(v128.load64_splat(value, 8), v128.load(b)));
      third = f64x2.add(
        third,
        f64x2.mul(v128.load(value), v128.load64_lane(b, v128.load64_zero(a, 16), 1, 16)),
      );
    }
    let pair = f64x2.add(even, odd);
    let single = f64x2.extract_lane(third, 0) + f64x2.extract_lane(third, 1);
    if (column === last) {
      const a = vector + <usize>load<i32>(column) * 24;
      pair = f64x2.add(pair, f64x2.mul(v128.load64_splat(value), v128.load(a)));
      single += load<f64>(value) * load<f64>(a, 16);
      column += 4;
      value += 8;
    }
    if (relax) {
      const weight = get(weights, row);
      pair = f64x2.add(
        pair,
        f64x2.mul(f64x2.splat(weight), f64x2.add(v128.load(first + offset), v128.load(second + offset))),
      );
      single += weight * (load<f64>(first + offset, 16) + load<f64>(second + offset, 16));
    }
    v128.store(out + offset, pair);
    store<f64>(out + offset, single, 16);
  }
}

/** out = matrix * vector. */
export function multiply(
  part: i32,
  parts: i32,
  width: i32,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  vector: usize,
  out: usize,
): void {
  const from = firstOf(part, parts, size);
  const to = firstOf(part + 1, parts, size);
  if (width === 3) rowsOfThree(from, to, starts, columns, values, vector, out, false, 0, 0, 0);
  else rowsOfOne(from, to, starts, columns, values, vector, out, false, 0, 0, 0);
}

/** out = matrix * vector + diag(weights) * (out + residual). */
export function correct(
  part: i32,
  parts: i32,
  width: i32,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  vector: usize,
  out: usize,
  weights: usize,
  residual: usize,
): void {
  const from = firstOf(part, parts, size);
  const to = firstOf(part + 1, parts, size);
  if (width === 3) rowsOfThree(from, to, starts, columns, values, vector, out, true, weights, out, residual);
  else rowsOfOne(from, to, starts, columns, values, vector, out, true, weights, out, residual);
}
