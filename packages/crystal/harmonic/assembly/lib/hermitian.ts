// Hermitian matrices as lower triangles by rows. A stored matrix is the conjugate of the one that acts on vectors, so
// that factorising and solving share one inner product. A Cholesky factor L holds reciprocals on its diagonal.
import { first, second } from "../../../../numerics/kernels/assembly/lib/cubic";
import { get, set } from "../../../../numerics/kernels/assembly/lib/memory";

/** The address of entry k of a complex array. */
export function entry(array: usize, k: i32): usize {
  return array + ((<usize>k) << 4);
}

/** i z. */
export function timesI(z: v128): v128 {
  return f64x2.mul(v128.shuffle<f64>(z, z, 1, 0), f64x2(-1, 1));
}

/** x z for a real x. */
export function scaled(x: f64, z: v128): v128 {
  return f64x2.mul(f64x2.splat(x), z);
}

function rowOf(matrix: usize, i: i32): usize {
  return entry(matrix, (i * (i + 1)) >> 1);
}

/** The sum of the first `count` entries of x, each times the conjugate of that of `row`. */
function inner(x: usize, row: usize, count: i32): v128 {
  let real = f64x2.splat(0);
  let imaginary = real;
  // Two terms at a time halve the chain of additions, which a large motif waits on.
  for (; count > 1; count -= 2, x += 32, row += 32) {
    const a = v128.load(x);
    const b = v128.load(x, 16);
    real = f64x2.add(
      real,
      f64x2.add(f64x2.mul(a, v128.load64_splat(row)), f64x2.mul(b, v128.load64_splat(row, 16))),
    );
    imaginary = f64x2.add(
      imaginary,
      f64x2.add(f64x2.mul(a, v128.load64_splat(row, 8)), f64x2.mul(b, v128.load64_splat(row, 24))),
    );
  }
  if (count > 0) {
    real = f64x2.add(real, scaled(get(row, 0), v128.load(x)));
    imaginary = f64x2.add(imaginary, scaled(get(row, 1), v128.load(x)));
  }
  return f64x2.sub(real, timesI(imaginary));
}

/** Adds z times the first `count` entries of `row` to x. */
function addRow(x: usize, row: usize, count: i32, z: v128): void {
  const turned = timesI(z);
  for (const end = entry(x, count); x < end; x += 16, row += 16) {
    const product = f64x2.add(scaled(load<f64>(row), z), scaled(load<f64>(row, 8), turned));
    v128.store(x, f64x2.add(v128.load(x), product));
  }
}

/** Divides the first `count` entries of x by the conjugate of L, and returns their squared norm. */
function forward(l: usize, x: usize, count: i32): f64 {
  let squares = f64x2.splat(0);
  for (let i = 0; i < count; l = entry(l, ++i)) {
    const z = scaled(get(l, 2 * i), f64x2.sub(v128.load(entry(x, i)), inline.always(inner(x, l, i))));
    v128.store(entry(x, i), z);
    squares = f64x2.add(squares, f64x2.mul(z, z));
  }
  return first(squares) + second(squares);
}

/** Overwrites a matrix with its factor. Returns the first pivot that is not positive, or else 1. */
export function factorize(d: usize, size: i32): f64 {
  for (let i = 0, row = d; i < size; row = entry(row, ++i)) {
    const pivot = get(row, 2 * i) - inline.always(forward(d, row, i));
    if (!(pivot > 0)) return pivot;
    set(row, 2 * i, 1 / sqrt(pivot));
  }
  return 1;
}

/** Replaces x by D⁻¹ x, and returns x* D⁻¹ x. */
function divide(l: usize, x: usize, size: i32): f64 {
  const compliance = forward(l, x, size);
  for (let i = size - 1; i >= 0; i--) {
    const z = scaled(get(rowOf(l, i), 2 * i), v128.load(entry(x, i)));
    v128.store(entry(x, i), z);
    inline.always(addRow(x, rowOf(l, i), i, f64x2.neg(z)));
  }
  return compliance;
}

/** Replaces x by D x. */
function multiply(l: usize, x: usize, size: i32): void {
  for (let i = 0; i < size; i++) {
    const z = v128.load(entry(x, i));
    addRow(x, rowOf(l, i), i, z);
    v128.store(entry(x, i), scaled(1 / get(rowOf(l, i), 2 * i), z));
  }
  for (let i = size - 1; i >= 0; i--) {
    const own = scaled(1 / get(rowOf(l, i), 2 * i), v128.load(entry(x, i)));
    v128.store(entry(x, i), f64x2.add(own, inner(x, rowOf(l, i), i)));
  }
}

/** Replaces each of `count` vectors by the conjugate of D x, or of D⁻¹ x, with the factor of its own D. */
export function applyAll(l: usize, x: usize, count: i32, size: i32, inverse: bool): void {
  for (; count > 0; count--, l = rowOf(l, size)) {
    if (inverse) divide(l, x, size);
    else multiply(l, x, size);
    for (const end = entry(x, size); x < end; x += 16) store<f64>(x, -load<f64>(x, 8), 8);
  }
}

/** The weighted sum of f* D⁻¹ f over a line of waves, or −1 − k if the matrix of wave k is not positive. It spoils both. */
export function compliances(d: usize, f: usize, waves: i32, size: i32, weights: usize): f64 {
  let sum: f64 = 0;
  for (let k = 0; k < waves; k++, d = rowOf(d, size), f = entry(f, size)) {
    if (!(factorize(d, size) > 0)) return -1 - k;
    sum += get(weights, min(k, waves - k)) * forward(d, f, size);
  }
  return sum;
}

/**
 * Writes for each of `count` matrices about its least eigenvalue, by inverse iteration in x, or else a pivot that
 * is not positive. It spoils them.
 */
export function softness(d: usize, count: i32, size: i32, x: usize, out: usize): void {
  for (let k = 0; k < count; k++, d = rowOf(d, size)) {
    let least = factorize(d, size);
    if (least > 0) {
      // Any start serves that has no symmetry.
      for (let i = 0; i < 2 * size; i++) {
        const scattered = (7 * i * i + 3 * i) % 17;
        set(x, i, <f64>scattered - 7.5);
      }
      least = divide(d, x, size);
      least = sqrt(least / forward(d, x, size));
    }
    set(out, k, least);
  }
}
