// Fourier sums, one axis at a time. Along an axis of n places or wave numbers, number −m is stored as number n − m.
import { add, get, integer, set } from "../../../../numerics/kernels/assembly/lib/memory";
import { entry, scaled, timesI } from "./hermitian";

/** Refines rough values of the nodes of a Gauss–Legendre rule of odd order, from zero upwards, and writes their weights. */
export function legendre(order: i32, nodes: usize, weights: usize): void {
  for (let step = 0; step < 5; step++) {
    for (let k = 0; 2 * k < order; k++) {
      const x = get(nodes, k);
      let previous: f64 = 1;
      let value = x;
      for (let n: f64 = 2; n <= order; n++) {
        const next = (2 - 1 / n) * x * value - (1 - 1 / n) * previous;
        previous = value;
        value = next;
      }
      const slope = (order * (x * value - previous)) / (x * x - 1);
      set(nodes, k, x - value / slope);
      set(weights, k, 2 / ((1 - x * x) * slope * slope));
    }
  }
}

/** Fills each row of a table with the powers 0 … `reach` of its second entry. */
export function powers(table: usize, rows: i32, reach: i32): void {
  for (; rows > 0; rows--, table = entry(table, reach + 1)) {
    const z = v128.load(table, 16);
    v128.store(table, f64x2(1, 0));
    for (let m = 1; m < reach; m++) {
      const next = f64x2.add(scaled(get(table, 2 * m), z), scaled(get(table, 2 * m + 1), timesI(z)));
      v128.store(entry(table, m + 1), next);
    }
  }
}

/** Sums one block of slabs, whose pairs ±m are sums and differences, with the wave number of `phases` and its negative. */
function sumPair(data: usize, count: i32, width: i32, phases: usize, plus: usize, minus: usize): void {
  const slab = entry(0, width);
  const last = entry(phases, count >> 1);
  for (let w: usize = 0; w < slab; w += 16) {
    let even = v128.load(data + w);
    let odd = f64x2.splat(0);
    for (let at = phases, ahead = data + w, behind = ahead + <usize>count * slab; at < last; at += 16) {
      even = f64x2.add(even, f64x2.mul(v128.load64_splat(at, 16), v128.load((ahead += slab))));
      odd = f64x2.add(odd, f64x2.mul(v128.load64_splat(at, 24), v128.load((behind -= slab))));
    }
    v128.store(minus + w, f64x2.sub(even, timesI(odd)));
    v128.store(plus + w, f64x2.add(even, timesI(odd)));
  }
}

/**
 * Turns blocks of `count` slabs into blocks of `waves` slabs: the sums Σ slab(m) e^(imq). A slab has `width` complex
 * numbers, and `table` a row of {@link powers} for each q ≥ 0. It spoils `data`.
 */
export function sumAxis(
  data: usize,
  out: usize,
  blocks: i32,
  count: i32,
  width: i32,
  waves: i32,
  table: usize,
  reach: i32,
): void {
  for (; blocks > 0; blocks--, data = entry(data, count * width), out = entry(out, waves * width)) {
    for (let m = 1; 2 * m < count; m++) {
      let a = entry(data, m * width);
      for (let b = entry(data, (count - m) * width), w = 0; w < width; w++, a += 16, b += 16) {
        const sum = f64x2.add(v128.load(a), v128.load(b));
        v128.store(b, f64x2.sub(v128.load(a), v128.load(b)));
        v128.store(a, sum);
      }
    }
    for (let k = 0; 2 * k <= waves; k++) {
      const minus = entry(out, (k > 0 ? waves - k : 0) * width);
      sumPair(data, count, width, entry(table, k * (reach + 1)), entry(out, k * width), minus);
    }
  }
}

/** A coordinate of a cell, from the middle of the field. `frame` holds the axis, or −1, then the middle and the length. */
function along(cell: usize, frame: usize): i32 {
  return load<i32>(frame) < 0 ? 0 : integer(cell, load<i32>(frame)) - load<i32>(frame, 4);
}

/** Adds runs of real numbers to a plane of complex ones, with the phase of their first coordinate. Run k lies in `cells[k]`, at `places[k]`. */
export function sumFirstAxis(
  cells: usize,
  places: usize,
  values: usize,
  count: i32,
  run: i32,
  width: i32,
  frames: usize,
  phases: usize,
  plane: usize,
): void {
  const rows = integer(frames, 5);
  const columns = integer(frames, 8);
  memory.fill(plane, 0, entry(0, rows * columns * width));
  for (let k = 0; k < count; k++, cells += 12) {
    const m = along(cells, frames);
    const row = along(cells, frames + 12);
    const column = along(cells, frames + 24);
    const phase = f64x2.mul(v128.load(entry(phases, abs(m))), f64x2(1, <f64>((m >> 31) | 1)));
    const point = (row < 0 ? row + rows : row) * columns + (column < 0 ? column + columns : column);
    let at = entry(plane, point * width + integer(places, k) * run);
    for (const end = entry(at, run); at < end; at += 16, values += 8)
      v128.store(at, f64x2.add(v128.load(at), scaled(load<f64>(values), phase)));
  }
}

function layerOf(cells: usize, k: i32, a: i32, b: i32, c: i32): i32 {
  return a * integer(cells, 3 * k) + b * integer(cells, 3 * k + 1) + c * integer(cells, 3 * k + 2);
}

/** The largest inner product of a cell with (a, b, c). */
export function farthest(cells: usize, count: i32, a: i32, b: i32, c: i32): i32 {
  let most = layerOf(cells, 0, a, b, c);
  for (let k = 1; k < count; k++) most = max(most, layerOf(cells, k, a, b, c));
  return most;
}

/**
 * The distance along (a, b, c) within which all pairs of runs lie, but for `share` of the sum of their products in
 * size. `profile` is zero, and has room for the layers from `low` to `high`.
 */
export function extent(
  cells: usize,
  values: usize,
  count: i32,
  run: i32,
  a: i32,
  b: i32,
  c: i32,
  low: i32,
  high: i32,
  profile: usize,
  share: f64,
): i32 {
  let total: f64 = 0;
  for (let k = 0; k < count; k++) {
    let size: f64 = 0;
    for (let r = 0; r < run; r++) size += abs(get(values, k * run + r));
    add(profile, layerOf(cells, k, a, b, c) - low, size);
    total += size;
  }
  let gap = high - low;
  for (let tail: f64 = 0; gap > 0; gap--) {
    for (let k = 0; k + gap <= high - low; k++) tail += get(profile, k) * get(profile, k + gap);
    if (tail > share * total * total) break;
  }
  return gap;
}
