// Products with the stiffness matrix.
//
// It is a 3 × 3 block K for each edge, in the order xx yx xy yy xz yz zx zy zz. It sends translations
// to zero, so it needs no diagonal: the difference d along an edge adds K d at its start and −Kᵀ d at its end.
import { first, second } from "../../../../numerics/kernels/assembly/lib/cubic";
import {
  add,
  addVector,
  firstOf,
  integer,
  setInteger,
  wipe,
} from "../../../../numerics/kernels/assembly/lib/memory";

/** Lists the rows that are not zero, and returns their number. Elements without weight leave many that are. */
export function listRows(size: i32, rowStart: usize, blocks: usize, rows: usize): i32 {
  let count = 0;
  for (let row = 0; row < size; row++) {
    let at = blocks + <usize>integer(rowStart, row) * 72;
    const end = blocks + <usize>integer(rowStart, row + 1) * 72;
    while (at < end && load<f64>(at) == 0) at += 8;
    setInteger(rows, count, row);
    count += <i32>(at < end);
  }
  return count;
}

/** Sums the stiffness matrix times `v` into each part's own copy of `out`. */
export function multiply(
  part: i32,
  parts: i32,
  size: i32,
  count: i32,
  rows: usize,
  rowStart: usize,
  columns: usize,
  blocks: usize,
  v: usize,
  out: usize,
): void {
  const result = out + <usize>part * <usize>size * 24;
  wipe(parts, result, <usize>size * 24);
  for (let n = firstOf(part, parts, count), last = firstOf(part + 1, parts, count); n < last; n++) {
    const row = integer(rows, n);
    const ownXy = v128.load(v + <usize>row * 24);
    const ownZ = load<f64>(v + <usize>row * 24, 16);
    let xy = f64x2.splat(0);
    let halves = xy;
    let z: f64 = 0;
    for (let k = integer(rowStart, row), end = integer(rowStart, row + 1); k < end; k++) {
      const block = blocks + <usize>k * 72;
      const other = <usize>integer(columns, k) * 24;
      const d = f64x2.sub(v128.load(v + other), ownXy);
      const dz = load<f64>(v + other, 16) - ownZ;
      const a = v128.load(block),
        b = v128.load(block, 16),
        c = v128.load(block, 32),
        bottom = v128.load(block, 48);
      const corner = load<f64>(block, 64) * dz;
      const up = f64x2.splat(dz);
      const across = f64x2.add(
        f64x2.mul(a, v128.shuffle<f64>(d, d, 0, 0)),
        f64x2.mul(b, v128.shuffle<f64>(d, d, 1, 1)),
      );
      xy = f64x2.add(xy, f64x2.add(across, f64x2.mul(c, up)));
      halves = f64x2.add(halves, f64x2.mul(bottom, d));
      z += corner;
      const ad = f64x2.mul(a, d),
        bd = f64x2.mul(b, d),
        cd = f64x2.mul(c, d);
      const back = f64x2.add(v128.shuffle<f64>(ad, bd, 0, 2), v128.shuffle<f64>(ad, bd, 1, 3));
      v128.store(
        result + other,
        f64x2.sub(v128.load(result + other), f64x2.add(back, f64x2.mul(bottom, up))),
      );
      add(result + other, 2, -(first(cd) + second(cd) + corner));
    }
    addVector(result + <usize>row * 24, xy, z + first(halves) + second(halves));
  }
}
