// P1 elements: their energy, forces and stiffness, and products with the stiffness matrix.
//
// A shape is the gradients of three barycentric coordinates (9), then the volume. An element has four vertices.
// The stiffness matrix is a 3 × 3 block K for each edge, in the order xx yx xy yy xz yz zx zy zz. It sends translations
// to zero, so it needs no diagonal: the difference d along an edge adds K d at its start and −Kᵀ d at its end.
// The kernels store in `left` a 1 for each weighted element whose density they could not evaluate.
import { first, second } from "../../../numerics/kernels/assembly/lib/cubic";
import {
  add,
  addVector,
  firstOf,
  get,
  integer,
  set,
  setInteger,
  wipe,
} from "../../../numerics/kernels/assembly/lib/memory";

import { density, exactTangent } from "./lib/density";

export { blend, expand } from "./lib/density";

const RUN = 512;
/** The bytes of `scratch` that each part has. */
const SCRATCH: usize = 20480;

/** Writes an element's displacement gradient, plus its `prestrain` unless that is null, to `g`. Returns its norm squared. */
export function strain(
  element: i32,
  elements: usize,
  shapeOf: usize,
  shapes: usize,
  prestrain: usize,
  u: usize,
  g: usize,
): f64 {
  const shape = shapes + <usize>integer(shapeOf, element) * 80;
  const v0 = u + <usize>integer(elements, 4 * element) * 24;
  const v1 = u + <usize>integer(elements, 4 * element + 1) * 24;
  const v2 = u + <usize>integer(elements, 4 * element + 2) * 24;
  const v3 = u + <usize>integer(elements, 4 * element + 3) * 24;
  let norm: f64 = 0;
  for (let i: usize = 0; i < 24; i += 8) {
    const base = load<f64>(v0 + i);
    const a = load<f64>(v1 + i) - base,
      b = load<f64>(v2 + i) - base,
      c = load<f64>(v3 + i) - base;
    let x = a * load<f64>(shape) + b * load<f64>(shape, 24) + c * load<f64>(shape, 48);
    let y = a * load<f64>(shape, 8) + b * load<f64>(shape, 32) + c * load<f64>(shape, 56);
    let z = a * load<f64>(shape, 16) + b * load<f64>(shape, 40) + c * load<f64>(shape, 64);
    if (prestrain) {
      const row = prestrain + <usize>element * 72 + 3 * i;
      x += load<f64>(row);
      y += load<f64>(row, 8);
      z += load<f64>(row, 16);
    }
    store<f64>(g + 3 * i, x);
    store<f64>(g + 3 * i, y, 8);
    store<f64>(g + 3 * i, z, 16);
    norm += x * x + y * y + z * z;
  }
  return norm;
}

/** Adds to `out` the nodal forces of the stress `p` times `weight` in one element. Returns the weighted volume. */
export function scatter(
  element: i32,
  elements: usize,
  shapeOf: usize,
  shapes: usize,
  weight: f64,
  p: usize,
  out: usize,
): f64 {
  const shape = shapes + <usize>integer(shapeOf, element) * 80;
  const volume = weight * load<f64>(shape, 72);
  const v0 = out + <usize>integer(elements, 4 * element) * 24;
  const v1 = out + <usize>integer(elements, 4 * element + 1) * 24;
  const v2 = out + <usize>integer(elements, 4 * element + 2) * 24;
  const v3 = out + <usize>integer(elements, 4 * element + 3) * 24;
  for (let i: usize = 0; i < 24; i += 8) {
    const x = volume * load<f64>(p + 3 * i),
      y = volume * load<f64>(p + 3 * i, 8),
      z = volume * load<f64>(p + 3 * i, 16);
    const a = x * load<f64>(shape) + y * load<f64>(shape, 8) + z * load<f64>(shape, 16);
    const b = x * load<f64>(shape, 24) + y * load<f64>(shape, 32) + z * load<f64>(shape, 40);
    const c = x * load<f64>(shape, 48) + y * load<f64>(shape, 56) + z * load<f64>(shape, 64);
    add(v1 + i, 0, a);
    add(v2 + i, 0, b);
    add(v3 + i, 0, c);
    add(v0 + i, 0, -(a + b + c));
  }
  return volume;
}

/** Sums the energy and gradient of the weighted elements. The first double of each part's `scratch` gets its energy. */
export function integrate(
  part: i32,
  parts: i32,
  count: i32,
  elements: usize,
  shapeOf: usize,
  shapes: usize,
  prestrain: usize,
  weights: usize,
  material: usize,
  u: usize,
  length: i32,
  out: usize,
  left: usize,
  scratch: usize,
): void {
  const gradient = out + <usize>part * <usize>length * 8;
  wipe(parts, gradient, <usize>length * 8);
  const g = scratch + <usize>part * SCRATCH;
  const p = g + 80;
  let energy: f64 = 0;
  // The costly elements lie together, so the parts take turns in short runs.
  for (let run = part * RUN; run < count; run += parts * RUN) {
    for (let e = run, last = min(count, run + RUN); e < last; e++) {
      const weight = get(weights, e);
      if (weight == 0) continue;
      const w = density(material, g, strain(e, elements, shapeOf, shapes, prestrain, u, g), p, p + 80);
      if (isNaN(w)) setInteger(left, e, 1);
      else energy += w * scatter(e, elements, shapeOf, shapes, weight, p, gradient);
    }
  }
  set(g, 0, energy);
}

/**
 * Adds an element's stiffness under the 9 × 9 `tangent`, times `weight`, to the blocks of its edges.
 * Only the rows from `firstRow` up to `lastRow` are touched. `work` holds 64 doubles.
 */
export function addStiffness(
  element: i32,
  elements: usize,
  shapeOf: usize,
  shapes: usize,
  corners: i32,
  weight: f64,
  tangent: usize,
  rowStart: usize,
  columns: usize,
  blocks: usize,
  firstRow: i32,
  lastRow: i32,
  work: usize,
): void {
  const shape = shapes + <usize>integer(shapeOf, element) * 80;
  const volume = weight * load<f64>(shape, 72);
  for (let c = 0; c < 3; c++) set(work, c, -(get(shape, c) + get(shape, 3 + c) + get(shape, 6 + c)));
  for (let k = 0; k < 9; k++) set(work, 3 + k, get(shape, k));
  const partial = work + 96;
  for (let a = 0; a < corners - 1; a++) {
    const vertex = integer(elements, 4 * element + a);
    if (vertex < firstRow || vertex >= lastRow) continue;
    const x = f64x2.splat(volume * get(work, 3 * a)),
      y = f64x2.splat(volume * get(work, 3 * a + 1)),
      z = f64x2.splat(volume * get(work, 3 * a + 2));
    for (let i: usize = 0; i < 3; i++) {
      for (let l: usize = 0; l < 72; l += 16) {
        const row = tangent + 216 * i + l;
        const sum = f64x2.add(f64x2.mul(x, v128.load(row)), f64x2.mul(y, v128.load(row, 72)));
        v128.store(partial + 72 * i + l, f64x2.add(sum, f64x2.mul(z, v128.load(row, 144))));
      }
    }
    for (let b = a + 1; b < corners; b++) {
      const other = integer(elements, 4 * element + b);
      let slot = integer(rowStart, vertex);
      while (integer(columns, slot) != other) slot++;
      const block = blocks + <usize>slot * 72;
      const bx = get(work, 3 * b),
        by = get(work, 3 * b + 1),
        bz = get(work, 3 * b + 2);
      for (let k = 0; k < 3; k++) {
        const at = partial + 24 * <usize>k;
        add(block, 2 * k, load<f64>(at) * bx + load<f64>(at, 8) * by + load<f64>(at, 16) * bz);
        add(block, 2 * k + 1, load<f64>(at, 72) * bx + load<f64>(at, 80) * by + load<f64>(at, 88) * bz);
        add(block, 6 + k, load<f64>(at, 144) * bx + load<f64>(at, 152) * by + load<f64>(at, 160) * bz);
      }
    }
  }
}

/**
 * Assembles the weighted elements. While the strain's norm squared is under `limit` the tangent is taken as linear in
 * it, and under `constant` as constant: `tangents` holds its value at zero, then its derivative by each entry of G,
 * in 82 doubles each. Each part owns a range of the `size` rows, and its share of `scratch`.
 */
export function assemble(
  part: i32,
  parts: i32,
  size: i32,
  count: i32,
  elements: usize,
  shapeOf: usize,
  shapes: usize,
  prestrain: usize,
  dimension: i32,
  components: i32,
  weights: usize,
  material: usize,
  u: usize,
  left: usize,
  constant: f64,
  limit: f64,
  tangents: usize,
  rowStart: usize,
  columns: usize,
  blocks: usize,
  scratch: usize,
): void {
  const firstRow = firstOf(part, parts, size);
  const lastRow = firstOf(part + 1, parts, size);
  const firstBlock = <usize>integer(rowStart, firstRow) * 72;
  memory.fill(blocks + firstBlock, 0, <usize>integer(rowStart, lastRow) * 72 - firstBlock);
  const work = scratch + <usize>part * SCRATCH;
  const g = work + 512;
  const local = g + 80;
  for (let e = 0; e < count; e++) {
    const weight = get(weights, e);
    const offsets = i32x4.sub(v128.load(elements + ((<usize>e) << 4)), i32x4.splat(firstRow));
    if (weight == 0 || !v128.any_true(i32x4.lt_u(offsets, i32x4.splat(lastRow - firstRow)))) continue;
    const norm = strain(e, elements, shapeOf, shapes, prestrain, u, g);
    if (!(norm < limit)) {
      if (!exactTangent(material, g, norm, dimension, components, local, local + 672)) {
        setInteger(left, e, 1);
        continue;
      }
    } else if (norm >= constant) {
      for (let l: usize = 0; l < 656; l += 16) {
        let sum = v128.load(tangents + l);
        for (let k: usize = 0; k < 9; k++)
          sum = f64x2.add(
            sum,
            f64x2.mul(v128.load64_splat(g + 8 * k), v128.load(tangents + 656 * (k + 1) + l)),
          );
        v128.store(local + l, sum);
      }
    }
    addStiffness(
      e,
      elements,
      shapeOf,
      shapes,
      dimension + 1,
      weight,
      norm < constant ? tangents : local,
      rowStart,
      columns,
      blocks,
      firstRow,
      lastRow,
      work,
    );
  }
}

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

/** Fills in a field at a share of the hanging vertices from `from` up to `to`. Each is listed with its two parents. */
export function interpolate(part: i32, parts: i32, from: i32, to: i32, hanging: usize, field: usize): void {
  const last = 3 * (from + firstOf(part + 1, parts, to - from));
  for (let k = 3 * (from + firstOf(part, parts, to - from)); k < last; k += 3) {
    const child = field + <usize>integer(hanging, k) * 24;
    const a = field + <usize>integer(hanging, k + 1) * 24;
    const b = field + <usize>integer(hanging, k + 2) * 24;
    v128.store(child, f64x2.mul(f64x2.splat(0.5), f64x2.add(v128.load(a), v128.load(b))));
    set(child, 2, 0.5 * (get(a, 2) + get(b, 2)));
  }
}

/** Moves the forces on the hanging vertices to their parents, in each part's own `length` doubles of `out`. */
export function condense(part: i32, _parts: i32, count: i32, hanging: usize, length: i32, out: usize): void {
  const forces = out + <usize>part * <usize>length * 8;
  for (let k = 3 * count - 3; k >= 0; k -= 3) {
    const child = forces + <usize>integer(hanging, k) * 24;
    if (!v128.any_true(v128.or(v128.load(child), v128.load(child, 8)))) continue;
    const xy = f64x2.mul(f64x2.splat(0.5), v128.load(child));
    for (let side = 1; side < 3; side++) {
      addVector(forces + <usize>integer(hanging, k + side) * 24, xy, 0.5 * get(child, 2));
    }
    v128.store(child, f64x2.splat(0));
    set(child, 2, 0);
  }
}

/** Fills in a field at `count` nodes in turn. Each is a weighted sum over its parents, which begin at its entry of `start`. */
export function combine(
  count: i32,
  nodes: usize,
  start: usize,
  parents: usize,
  weights: usize,
  field: usize,
): void {
  for (let n = 0; n < count; n++) {
    let xy = f64x2.splat(0);
    let z: f64 = 0;
    for (let k = integer(start, n), end = integer(start, n + 1); k < end; k++) {
      const parent = field + <usize>integer(parents, k) * 24;
      const weight = get(weights, k);
      xy = f64x2.add(xy, f64x2.mul(f64x2.splat(weight), v128.load(parent)));
      z += weight * get(parent, 2);
    }
    const child = field + <usize>integer(nodes, n) * 24;
    v128.store(child, xy);
    set(child, 2, z);
  }
}

/** The adjoint of `combine`: moves the forces on those nodes to their parents. */
export function distribute(
  count: i32,
  nodes: usize,
  start: usize,
  parents: usize,
  weights: usize,
  forces: usize,
): void {
  for (let n = count - 1; n >= 0; n--) {
    const child = forces + <usize>integer(nodes, n) * 24;
    const xy = v128.load(child);
    const z = get(child, 2);
    for (let k = integer(start, n), end = integer(start, n + 1); k < end; k++) {
      const weight = get(weights, k);
      addVector(forces + <usize>integer(parents, k) * 24, f64x2.mul(f64x2.splat(weight), xy), weight * z);
    }
    v128.store(child, f64x2.splat(0));
    set(child, 2, 0);
  }
}
