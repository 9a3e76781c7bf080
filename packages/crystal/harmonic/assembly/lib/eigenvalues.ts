// The eigenvalues of a real symmetric matrix, which is stored as its lower triangle by rows.
import { first, second } from "../../../../numerics/kernels/assembly/lib/cubic";
import { add, get, set } from "../../../../numerics/kernels/assembly/lib/memory";

function rowOf(matrix: usize, i: i32): usize {
  return matrix + ((<usize>i * <usize>(i + 1)) << 2);
}

/** Adds `factor` times the first `count` entries of a row to p, and returns their product with u. */
function spread(row: usize, count: i32, factor: f64, u: usize, p: usize): f64 {
  const times = f64x2.splat(factor);
  let even = f64x2.splat(0);
  let odd = even;
  let k = 0;
  for (let at: usize = 0; k + 3 < count; k += 4, at += 32) {
    const a = v128.load(row + at);
    const b = v128.load(row + at, 16);
    even = f64x2.add(even, f64x2.mul(a, v128.load(u + at)));
    odd = f64x2.add(odd, f64x2.mul(b, v128.load(u + at, 16)));
    v128.store(p + at, f64x2.add(v128.load(p + at), f64x2.mul(a, times)));
    v128.store(p + at, f64x2.add(v128.load(p + at, 16), f64x2.mul(b, times)), 16);
  }
  even = f64x2.add(even, odd);
  let sum = first(even) + second(even);
  for (; k < count; k++) {
    sum += get(row, k) * get(u, k);
    add(p, k, get(row, k) * factor);
  }
  return sum;
}

/** Subtracts a u + b p from the first `count` entries of a row. */
function subtract(row: usize, count: i32, a: f64, u: usize, b: f64, p: usize): void {
  const timesA = f64x2.splat(a);
  const timesB = f64x2.splat(b);
  let k = 0;
  for (let at: usize = 0; k + 1 < count; k += 2, at += 16) {
    const change = f64x2.add(f64x2.mul(timesA, v128.load(u + at)), f64x2.mul(timesB, v128.load(p + at)));
    v128.store(row + at, f64x2.sub(v128.load(row + at), change));
  }
  if (k < count) add(row, k, -a * get(u, k) - b * get(p, k));
}

/** Householder's reflection that clears row i of all but its last two entries. Returns the one beside the diagonal. */
export function reflect(matrix: usize, i: i32, p: usize): f64 {
  const u = rowOf(matrix, i);
  let squares: f64 = 0;
  for (let k = 0; k < i; k++) {
    squares += get(u, k) * get(u, k);
    set(p, k, 0);
  }
  if (squares < 1e-200) return 0;
  const last = get(u, i - 1);
  const beside = last > 0 ? -sqrt(squares) : sqrt(squares);
  const half = squares - last * beside;
  set(u, i - 1, last - beside);
  for (let j = 0; j < i; j++) {
    const row = rowOf(matrix, j);
    add(p, j, spread(row, j, get(u, j), u, p) + get(row, j) * get(u, j));
  }
  let product: f64 = 0;
  for (let k = 0; k < i; k++) product += get(u, k) * get(p, k);
  for (let k = 0; k < i; k++) set(p, k, (get(p, k) - (product / (2 * half)) * get(u, k)) / half);
  for (let j = 0; j < i; j++) subtract(rowOf(matrix, j), j + 1, get(p, j), u, get(u, j), p);
  return beside;
}

/** One implicit QL step with Wilkinson's shift, on the rows from `low` to `high`. */
function sweep(d: usize, e: usize, low: i32, high: i32): void {
  let g = (get(d, low + 1) - get(d, low)) / (2 * get(e, low));
  let r = sqrt(g * g + 1);
  g = get(d, high) - get(d, low) + get(e, low) / (g < 0 ? g - r : g + r);
  let sine: f64 = 1;
  let cosine: f64 = 1;
  let shift: f64 = 0;
  for (let i = high - 1; i >= low; i--) {
    const f = sine * get(e, i);
    const b = cosine * get(e, i);
    r = sqrt(f * f + g * g);
    set(e, i + 1, r);
    if (r == 0) {
      add(d, i + 1, -shift);
      set(e, high, 0);
      return;
    }
    sine = f / r;
    cosine = g / r;
    g = get(d, i + 1) - shift;
    r = (get(d, i) - g) * sine + 2 * cosine * b;
    shift = sine * r;
    set(d, i + 1, g + shift);
    g = cosine * r - b;
  }
  add(d, low, -shift);
  set(e, low, g);
  set(e, high, 0);
}

/** Overwrites the diagonal d of a tridiagonal matrix with its eigenvalues. Entry k of e couples rows k and k + 1, and is zero once under `tiny`. */
export function diagonalize(d: usize, e: usize, size: i32, tiny: f64): void {
  for (let low = 0; low < size; low++) {
    for (let sweeps = 0; sweeps < 60; sweeps++) {
      let high = low;
      while (high < size - 1 && abs(get(e, high)) > tiny) high++;
      if (high == low) break;
      sweep(d, e, low, high);
    }
  }
}
