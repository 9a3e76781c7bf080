// Operations on long vectors, split among threads.
import { firstOf, get, integer, set } from "./lib/memory";

/** Writes this part's share of a · b to its place in `sums`. */
export function dot(part: i32, parts: i32, length: i32, a: usize, b: usize, sums: usize): void {
  let k = firstOf(part, parts, length);
  const last = firstOf(part + 1, parts, length);
  let low = f64x2.splat(0);
  let high = low;
  for (; k + 4 <= last; k += 4) {
    const at = (<usize>k) << 3;
    low = f64x2.add(low, f64x2.mul(v128.load(a + at), v128.load(b + at)));
    high = f64x2.add(high, f64x2.mul(v128.load(a + at, 16), v128.load(b + at, 16)));
  }
  let sum = f64x2.extract_lane(f64x2.add(low, high), 0) + f64x2.extract_lane(f64x2.add(low, high), 1);
  for (; k < last; k++) sum += get(a, k) * get(b, k);
  set(sums, part, sum);
}

/** out = x · a + y · b. */
export function combine(
  part: i32,
  parts: i32,
  length: i32,
  x: f64,
  a: usize,
  y: f64,
  b: usize,
  out: usize,
): void {
  let k = firstOf(part, parts, length);
  const last = firstOf(part + 1, parts, length);
  for (; k + 2 <= last; k += 2) {
    const at = (<usize>k) << 3;
    v128.store(
      out + at,
      f64x2.add(f64x2.mul(f64x2.splat(x), v128.load(a + at)), f64x2.mul(f64x2.splat(y), v128.load(b + at))),
    );
  }
  if (k < last) set(out, k, x * get(a, k) + y * get(b, k));
}

/** Writes to `out` the sum of `count` consecutive arrays of `length` doubles. */
export function sum(part: i32, parts: i32, length: i32, count: i32, arrays: usize, out: usize): void {
  let k = firstOf(part, parts, length);
  const last = firstOf(part + 1, parts, length);
  const stride = (<usize>length) << 3;
  for (; k + 2 <= last; k += 2) {
    const at = (<usize>k) << 3;
    let total = v128.load(arrays + at);
    for (let other = 1; other < count; other++)
      total = f64x2.add(total, v128.load(arrays + stride * <usize>other + at));
    v128.store(out + at, total);
  }
  if (k < last) {
    let total: f64 = 0;
    for (let other = 0; other < count; other++) total += get(arrays + stride * <usize>other, k);
    set(out, k, total);
  }
}

/** Zeroes the listed entries of `target`. */
export function clear(part: i32, parts: i32, count: i32, entries: usize, target: usize): void {
  for (let k = firstOf(part, parts, count), last = firstOf(part + 1, parts, count); k < last; k++)
    set(target, integer(entries, k), 0);
}

/** Copies the 3-vector at `places[k]` of `source` to place k of `out`, or zero where the place is negative. */
export function pick(part: i32, parts: i32, count: i32, places: usize, source: usize, out: usize): void {
  for (let k = firstOf(part, parts, count), last = firstOf(part + 1, parts, count); k < last; k++) {
    const place = integer(places, k);
    const to = out + <usize>k * 24;
    const from = source + <usize>place * 24;
    v128.store(to, place < 0 ? f64x2.splat(0) : v128.load(from));
    store<f64>(to, place < 0 ? 0 : load<f64>(from, 16), 16);
  }
}

/** Copies `source` to every second entry of `out`. */
export function interleave(count: i32, source: usize, out: usize): void {
  for (let k = 0; k < count; k++) set(out, 2 * k, get(source, k));
}
