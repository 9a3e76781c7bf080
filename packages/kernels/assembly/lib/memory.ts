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

/** The first of `count` items that belongs to `part`. */
export function firstOf(part: i32, parts: i32, count: i32): i32 {
  return <i32>((<i64>count * part) / parts);
}
