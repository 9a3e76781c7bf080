// The Schur complement update, where nearly all the arithmetic is.
// A panel holds up to PANEL_WIDTH columns in strips of four rows, each strip contiguous, column after column.
import { add, get } from "../../../kernels/assembly/lib/memory";
import { columnOf } from "./front";

export const PANEL_WIDTH = 64;
/** The bytes from one strip to the next. The extra line keeps strips from competing for the same cache sets. */
export const STRIP: usize = 32 * PANEL_WIDTH + 64;
/** This many rows of a panel stay in the second-level cache. */
const ROW_BLOCK = 512;

/** The address of a row's first entry in a panel. Its next is 32 bytes on. */
export function rowOf(panel: usize, row: i32): usize {
  return panel + <usize>(row >> 2) * STRIP + <usize>((row & 3) << 3);
}

/** Subtracts the products of `count` strips from `left` with the strip `right` from four columns. */
function subtractTiles(
  count: i32,
  left: usize,
  right: usize,
  bytes: usize,
  c0: usize,
  c1: usize,
  c2: usize,
  c3: usize,
): void {
  for (; count > 0; count--, left += STRIP, c0 += 32, c1 += 32, c2 += 32, c3 += 32) {
    let upper0 = f64x2.splat(0),
      upper1 = upper0,
      upper2 = upper0,
      upper3 = upper0;
    let lower0 = upper0,
      lower1 = upper0,
      lower2 = upper0,
      lower3 = upper0;
    let a = left;
    let b = right;
    const end = left + bytes;
    do {
      const upper = v128.load(a);
      const lower = v128.load(a, 16);
      let factor = v128.load64_splat(b);
      upper0 = f64x2.add(upper0, f64x2.mul(upper, factor));
      lower0 = f64x2.add(lower0, f64x2.mul(lower, factor));
      factor = v128.load64_splat(b, 8);
      upper1 = f64x2.add(upper1, f64x2.mul(upper, factor));
      lower1 = f64x2.add(lower1, f64x2.mul(lower, factor));
      factor = v128.load64_splat(b, 16);
      upper2 = f64x2.add(upper2, f64x2.mul(upper, factor));
      lower2 = f64x2.add(lower2, f64x2.mul(lower, factor));
      factor = v128.load64_splat(b, 24);
      upper3 = f64x2.add(upper3, f64x2.mul(upper, factor));
      lower3 = f64x2.add(lower3, f64x2.mul(lower, factor));
      a += 32;
      b += 32;
    } while (a !== end);
    v128.store(c0, f64x2.sub(v128.load(c0), upper0));
    v128.store(c0, f64x2.sub(v128.load(c0, 16), lower0), 16);
    v128.store(c1, f64x2.sub(v128.load(c1), upper1));
    v128.store(c1, f64x2.sub(v128.load(c1, 16), lower1), 16);
    v128.store(c2, f64x2.sub(v128.load(c2), upper2));
    v128.store(c2, f64x2.sub(v128.load(c2, 16), lower2), 16);
    v128.store(c3, f64x2.sub(v128.load(c3), upper3));
    v128.store(c3, f64x2.sub(v128.load(c3, 16), lower3), 16);
  }
}

/** Updates a tile that sticks out of the front, by way of the scratch `tile`. */
function subtractEdge(
  front: usize,
  size: i32,
  from: i32,
  row: i32,
  column: i32,
  left: usize,
  right: usize,
  bytes: usize,
  tile: usize,
): void {
  for (let offset: usize = 0; offset < 128; offset += 16) v128.store(tile + offset, f64x2.splat(0));
  subtractTiles(1, rowOf(left, row), rowOf(right, column), bytes, tile, tile + 32, tile + 64, tile + 96);
  const lastRow = min(row + 4, size);
  for (let j = max(column, from), last = min(column + 4, size); j < last; j++) {
    const target = columnOf(front, size, j);
    for (let i = max(row, j); i < lastRow; i++) add(target, i, get(tile, 4 * (j - column) + i - row));
  }
}

/** Subtracts left * rightᵀ, panels of `width` columns, from the columns from `from` on. Each part has 256 bytes of `tiles`. */
export function update(
  part: i32,
  parts: i32,
  front: usize,
  size: i32,
  from: i32,
  width: i32,
  left: usize,
  right: usize,
  tiles: usize,
): void {
  const tile = tiles + ((<usize>part) << 8);
  const bytes = (<usize>width) << 5;
  const whole = size & ~3;
  // Parts take runs of columns of equal area.
  const first = (size - <i32>(<f64>(size - from) * sqrt(<f64>(parts - part) / parts))) & ~3;
  const last =
    part + 1 === parts
      ? size
      : (size - <i32>(<f64>(size - from) * sqrt(<f64>(parts - part - 1) / parts))) & ~3;
  for (let column = first; column < last; column += 4) {
    for (let row = column; row < size; row = column < from ? row + 4 : max(row + 4, whole)) {
      subtractEdge(front, size, from, row, column, left, right, bytes, tile);
    }
  }
  for (let block = first; block < whole; block += ROW_BLOCK) {
    const end = min(block + ROW_BLOCK, whole);
    for (let column = first < from ? first + 4 : first; column < last && column + 4 < end; column += 4) {
      const row = max(block, column + 4);
      const c0 = columnOf(front, size, column) + ((<usize>row) << 3);
      const c1 = c0 + ((<usize>(size - column - 1)) << 3);
      const c2 = c1 + ((<usize>(size - column - 2)) << 3);
      const c3 = c2 + ((<usize>(size - column - 3)) << 3);
      subtractTiles((end - row) >> 2, rowOf(left, row), rowOf(right, column), bytes, c0, c1, c2, c3);
    }
  }
}
