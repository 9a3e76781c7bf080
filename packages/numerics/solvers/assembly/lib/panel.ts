// Eliminates a panel of pivots from a front, updating only the columns that it looks at.
// The front gets L below the diagonal and the diagonal of D⁻¹ on it; `couplings` gets the subdiagonal of D⁻¹.
// The panel `left` gets L and the panel `right` gets L D, for the update of the rest.
import { get, set } from "../../../kernels/assembly/lib/memory";
import { columnOf, copy } from "./front";
import { PANEL_WIDTH, rowOf, STRIP } from "./update";

/** No entry of L exceeds the inverse of this. */
const THRESHOLD = 0.01;

/** Writes to `out` the rows from `from` on of a column, as it is after the `width` pivots in the panels. */
function currentColumn(
  front: usize,
  size: i32,
  from: i32,
  column: i32,
  width: i32,
  left: usize,
  right: usize,
  out: usize,
): void {
  for (let row = from & ~3; row < from; row++) set(out, row, 0);
  for (let row = from; row < column; row++) set(out, row, get(columnOf(front, size, row), column));
  const skipped = (<usize>column) << 3;
  copy(out + skipped, columnOf(front, size, column) + skipped, size - column);
  if (width === 0) return;
  const factors = rowOf(right, column);
  const last = factors + ((<usize>width) << 5);
  for (let row = from & ~3; row < size; row += 8) {
    const target = out + ((<usize>row) << 3);
    let s0 = v128.load(target),
      s1 = v128.load(target, 16),
      s2 = v128.load(target, 32),
      s3 = v128.load(target, 48);
    for (let a = rowOf(left, row), b = factors; b !== last; a += 32, b += 32) {
      const factor = v128.load64_splat(b);
      s0 = f64x2.sub(s0, f64x2.mul(factor, v128.load(a)));
      s1 = f64x2.sub(s1, f64x2.mul(factor, v128.load(a, 16)));
      s2 = f64x2.sub(s2, f64x2.mul(factor, v128.load(a, STRIP)));
      s3 = f64x2.sub(s3, f64x2.mul(factor, v128.load(a, STRIP + 16)));
    }
    v128.store(target, s0);
    v128.store(target, s1, 16);
    v128.store(target, s2, 32);
    v128.store(target, s3, 48);
  }
}

/** Stores `a * own + b * other` as a column of L from row `from` down, and `own` as that of L D. */
function storeColumn(
  target: usize,
  size: i32,
  from: i32,
  own: usize,
  a: f64,
  other: usize,
  b: f64,
  left: usize,
  right: usize,
): void {
  let row = from;
  while (row < size) {
    const offset = rowOf(0, row);
    if ((row & 3) === 0 && row + 4 <= size) {
      const at = (<usize>row) << 3;
      const upper = v128.load(own + at);
      const lower = v128.load(own + at, 16);
      const first = f64x2.add(
        f64x2.mul(f64x2.splat(a), upper),
        f64x2.mul(f64x2.splat(b), v128.load(other + at)),
      );
      const second = f64x2.add(
        f64x2.mul(f64x2.splat(a), lower),
        f64x2.mul(f64x2.splat(b), v128.load(other + at, 16)),
      );
      v128.store(target + at, first);
      v128.store(target + at, second, 16);
      v128.store(left + offset, first);
      v128.store(left + offset, second, 16);
      v128.store(right + offset, upper);
      v128.store(right + offset, lower, 16);
      row += 4;
    } else {
      const entry = a * get(own, row) + b * get(other, row);
      set(target, row, entry);
      store<f64>(left + offset, entry);
      store<f64>(right + offset, get(own, row++));
    }
  }
}

function storeSingle(
  front: usize,
  size: i32,
  pivot: i32,
  slot: i32,
  column: usize,
  left: usize,
  right: usize,
): void {
  const target = columnOf(front, size, pivot);
  const inverse = 1 / get(column, pivot);
  const offset = (<usize>slot) << 5;
  set(target, pivot, inverse);
  storeColumn(target, size, pivot + 1, column, inverse, column, 0, left + offset, right + offset);
}

function storePair(
  front: usize,
  size: i32,
  pivot: i32,
  slot: i32,
  first: usize,
  second: usize,
  left: usize,
  right: usize,
  couplings: usize,
): void {
  const b = get(first, pivot + 1);
  const inverse = 1 / (get(first, pivot) * get(second, pivot + 1) - b * b);
  const upper = get(second, pivot + 1) * inverse;
  const lower = get(first, pivot) * inverse;
  const offset = (<usize>slot) << 5;
  let target = columnOf(front, size, pivot);
  set(couplings, pivot, -b * inverse);
  set(target, pivot, upper);
  set(target, pivot + 1, 0);
  storeColumn(target, size, pivot + 2, first, upper, second, -b * inverse, left + offset, right + offset);
  target = columnOf(front, size, pivot + 1);
  set(target, pivot + 1, lower);
  storeColumn(
    target,
    size,
    pivot + 2,
    second,
    lower,
    first,
    -b * inverse,
    left + offset + 32,
    right + offset + 32,
  );
}

function exchange(a: usize, i: i32, b: usize, j: i32): void {
  const value = get(a, i);
  set(a, i, get(b, j));
  set(b, j, value);
}

/** Exchanges variables i ≤ j in the front, the panels and the two current columns. */
function swap(
  front: usize,
  size: i32,
  i: i32,
  j: i32,
  width: i32,
  left: usize,
  right: usize,
  first: usize,
  second: usize,
  variables: usize,
): void {
  if (i === j) return;
  const earlier = columnOf(front, size, i);
  const later = columnOf(front, size, j);
  for (let k = 0; k < i; k++) exchange(columnOf(front, size, k), i, columnOf(front, size, k), j);
  for (let k = i + 1; k < j; k++) exchange(earlier, k, columnOf(front, size, k), j);
  for (let k = j + 1; k < size; k++) exchange(earlier, k, later, k);
  exchange(earlier, i, later, j);
  for (let k = 0; k < width; k++) {
    exchange(rowOf(left, i), 4 * k, rowOf(left, j), 4 * k);
    exchange(rowOf(right, i), 4 * k, rowOf(right, j), 4 * k);
  }
  exchange(first, i, first, j);
  exchange(second, i, second, j);
  const variable = load<i32>(variables + ((<usize>i) << 2));
  store<i32>(variables + ((<usize>i) << 2), load<i32>(variables + ((<usize>j) << 2)));
  store<i32>(variables + ((<usize>j) << 2), variable);
}

/** The row from `from` up to `to`, other than `skip` and `skipToo`, with the largest magnitude; -1 if all are zero. */
function largestRow(column: usize, from: i32, to: i32, skip: i32, skipToo: i32): i32 {
  let best = -1;
  let largest = 0.0;
  for (let row = from; row < to; row++) {
    if (abs(get(column, row)) > largest && row !== skip && row !== skipToo) {
      largest = abs(get(column, row));
      best = row;
    }
  }
  return best;
}

function largestEntry(column: usize, from: i32, to: i32, skip: i32, skipToo: i32): f64 {
  const row = largestRow(column, from, to, skip, skipToo);
  return row < 0 ? 0 : abs(get(column, row));
}

/** Duff and Reid's test of the 2 × 2 pivot on variables i and j. */
function isStablePair(first: usize, second: usize, from: i32, size: i32, i: i32, j: i32): bool {
  const a = get(first, i),
    b = get(first, j),
    c = get(second, j);
  const determinant = abs(a * c - b * b);
  if (!(determinant > 0.1 * b * b)) return false;
  const restOfFirst = largestEntry(first, from, size, i, j);
  const restOfSecond = largestEntry(second, from, size, i, j);
  return (
    THRESHOLD *
      max(abs(c) * restOfFirst + abs(b) * restOfSecond, abs(b) * restOfFirst + abs(a) * restOfSecond) <=
    determinant
  );
}

/** Takes pivots in order from `from`, short of `to`, while they are positive. Returns how many. */
export function choleskyPanel(
  front: usize,
  size: i32,
  from: i32,
  to: i32,
  left: usize,
  right: usize,
  column: usize,
): i32 {
  let width = 0;
  for (let pivot = from; pivot < to && width < PANEL_WIDTH; pivot++, width++) {
    currentColumn(front, size, pivot, pivot, width, left, right, column);
    if (!(get(column, pivot) > 0)) break;
    storeSingle(front, size, pivot, width, column, left, right);
  }
  return width;
}

/** Takes stable 1 × 1 and 2 × 2 pivots among the variables from `from` up to `to`, moving them first. Returns how many. */
export function pivotingPanel(
  front: usize,
  size: i32,
  from: i32,
  to: i32,
  left: usize,
  right: usize,
  first: usize,
  second: usize,
  variables: usize,
  couplings: usize,
): i32 {
  let pivot = from;
  for (let candidate = from, refused = 0; refused < to - pivot; candidate++) {
    const width = pivot - from;
    if (width === PANEL_WIDTH) break;
    if (candidate < pivot || candidate >= to) candidate = pivot;
    currentColumn(front, size, pivot, candidate, width, left, right, first);
    if (abs(get(first, candidate)) > THRESHOLD * largestEntry(first, pivot, size, candidate, -1)) {
      swap(front, size, pivot, candidate, width, left, right, first, second, variables);
      storeSingle(front, size, pivot++, width, first, left, right);
      refused = 0;
      continue;
    }
    refused++;
    const partner = largestRow(first, pivot, to, candidate, -1);
    if (partner < 0) continue;
    if (width + 2 > PANEL_WIDTH) break;
    currentColumn(front, size, pivot, partner, width, left, right, second);
    if (!isStablePair(first, second, pivot, size, candidate, partner)) continue;
    swap(front, size, pivot, candidate, width, left, right, first, second, variables);
    swap(
      front,
      size,
      pivot + 1,
      partner === pivot ? candidate : partner,
      width,
      left,
      right,
      first,
      second,
      variables,
    );
    storePair(front, size, pivot, width, first, second, left, right, couplings);
    pivot += 2;
    refused = 0;
  }
  return pivot - from;
}
