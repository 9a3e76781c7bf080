// Array access for AssemblyScript kernels. An array is its address in the shared memory.

/** Entry `index` of an array of doubles. */
export function get(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

/** Sets entry `index` of an array of doubles. */
export function set(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((<usize>index) << 3), value);
}

/** Adds to entry `index` of an array of doubles. */
export function add(array: usize, index: i32, value: f64): void {
  const address = array + ((<usize>index) << 3);
  store<f64>(address, load<f64>(address) + value);
}

/** Entry `index` of an array of 32-bit integers. */
export function integer(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

/** Sets entry `index` of an array of 32-bit integers. */
export function setInteger(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

/** A row of three of a matrix, times (x, y, z). */
export function times(matrix: usize, row: i32, x: f64, y: f64, z: f64): f64 {
  return get(matrix, 3 * row) * x + get(matrix, 3 * row + 1) * y + get(matrix, 3 * row + 2) * z;
}

/** Adds to the 3-vector at an address. */
export function addVector(address: usize, xy: v128, z: f64): void {
  v128.store(address, f64x2.add(v128.load(address), xy));
  store<f64>(address, load<f64>(address, 16) + z, 16);
}

/** The first of `count` items that belongs to `part`. */
export function firstOf(part: i32, parts: i32, count: i32): i32 {
  return <i32>((<i64>count * part) / parts);
}

/**
 * Zeroes `bytes` of a part's own sums. Most of them lie in other parts' ranges and are zero already: leaving those
 * unwritten keeps them in every core's cache.
 */
export function wipe(parts: i32, array: usize, bytes: usize): void {
  if (parts == 1) return memory.fill(array, 0, bytes);
  const end = array + bytes;
  for (; array + 32 <= end; array += 32) {
    if (!v128.any_true(v128.or(v128.load(array), v128.load(array, 16)))) continue;
    v128.store(array, f64x2.splat(0));
    v128.store(array, f64x2.splat(0), 16);
  }
  memory.fill(array, 0, end - array);
}
