// P1 elements: their energy, forces and stiffness.
//
// A shape is the gradients of three barycentric coordinates (9), then the volume. An element has four vertices.
// lib/stiffness.ts gives the layout of the stiffness matrix.
// The kernels store in `left` a 1 for each weighted element whose density they could not evaluate.
import {
  add,
  firstOf,
  get,
  integer,
  set,
  setInteger,
  wipe,
} from "../../../numerics/kernels/assembly/lib/memory";
import { density, exactTangent } from "./lib/density";

export { blend, expand } from "./lib/density";
export { listRows, multiply } from "./lib/stiffness";
export { combine, condense, distribute, interpolate } from "./lib/ties";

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
