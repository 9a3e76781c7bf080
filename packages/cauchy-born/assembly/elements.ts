// P1 elements under the cubic expansion of W in the Green strain, and products with their stiffness matrix.
//
// Symmetric tensors are in Voigt order xx, yy, zz, yz, xz, xy, with doubled shear strains. An expansion is
// the stress at zero strain (6), then the stress's coefficients (6 each) of the 6 strains and of their 21 products.
// A shape is the gradients of three barycentric coordinates (9), then the volume. An element has four vertices.
import { add, firstOf, get, integer, set } from "../../kernels/assembly/lib/memory";

export { sumParts } from "../../kernels/assembly/lib/parts";

/** Returns W(G) − W(0) − W′(0):G for the G at `g`, and writes its derivative to `p`. `work` holds 12 doubles. */
export function expand(expansion: usize, g: usize, p: usize, work: usize): f64 {
  const g0 = load<f64>(g),
    g1 = load<f64>(g, 8),
    g2 = load<f64>(g, 16);
  const g3 = load<f64>(g, 24),
    g4 = load<f64>(g, 32),
    g5 = load<f64>(g, 40);
  const g6 = load<f64>(g, 48),
    g7 = load<f64>(g, 56),
    g8 = load<f64>(g, 64);
  const q0 = 0.5 * (g0 * g0 + g3 * g3 + g6 * g6);
  const q1 = 0.5 * (g1 * g1 + g4 * g4 + g7 * g7);
  const q2 = 0.5 * (g2 * g2 + g5 * g5 + g8 * g8);
  const q3 = g1 * g2 + g4 * g5 + g7 * g8;
  const q4 = g0 * g2 + g3 * g5 + g6 * g8;
  const q5 = g0 * g1 + g3 * g4 + g6 * g7;
  const e0 = g0 + q0,
    e1 = g4 + q1,
    e2 = g8 + q2;
  const e3 = g5 + g7 + q3,
    e4 = g2 + g6 + q4,
    e5 = g1 + g3 + q5;
  store<f64>(work, e0);
  store<f64>(work, e1, 8);
  store<f64>(work, e2, 16);
  store<f64>(work, e3, 24);
  store<f64>(work, e4, 32);
  store<f64>(work, e5, 40);
  let linearA = f64x2.splat(0),
    linearB = linearA,
    linearC = linearA;
  let squareA = linearA,
    squareB = linearA,
    squareC = linearA;
  let products = expansion + 42 * 8;
  for (let i: usize = 0; i < 48; i += 8) {
    const strain = v128.load64_splat(work + i);
    const row = expansion + 48 + 6 * i;
    linearA = f64x2.add(linearA, f64x2.mul(strain, v128.load(row)));
    linearB = f64x2.add(linearB, f64x2.mul(strain, v128.load(row, 16)));
    linearC = f64x2.add(linearC, f64x2.mul(strain, v128.load(row, 32)));
    for (let j = i; j < 48; j += 8, products += 48) {
      const both = f64x2.mul(strain, v128.load64_splat(work + j));
      squareA = f64x2.add(squareA, f64x2.mul(both, v128.load(products)));
      squareB = f64x2.add(squareB, f64x2.mul(both, v128.load(products, 16)));
      squareC = f64x2.add(squareC, f64x2.mul(both, v128.load(products, 32)));
    }
  }
  const half = f64x2.splat(0.5),
    third = f64x2.splat(1.0 / 3.0);
  const meanA = f64x2.add(f64x2.mul(linearA, half), f64x2.mul(squareA, third));
  const meanB = f64x2.add(f64x2.mul(linearB, half), f64x2.mul(squareB, third));
  const meanC = f64x2.add(f64x2.mul(linearC, half), f64x2.mul(squareC, third));
  const stored = f64x2.add(
    f64x2.add(f64x2.mul(meanA, f64x2(e0, e1)), f64x2.mul(meanB, f64x2(e2, e3))),
    f64x2.mul(meanC, f64x2(e4, e5)),
  );
  const a = f64x2.add(linearA, squareA),
    b = f64x2.add(linearB, squareB),
    c = f64x2.add(linearC, squareC);
  const d0 = f64x2.extract_lane(a, 0),
    d1 = f64x2.extract_lane(a, 1),
    d2 = f64x2.extract_lane(b, 0);
  const d3 = f64x2.extract_lane(b, 1),
    d4 = f64x2.extract_lane(c, 0),
    d5 = f64x2.extract_lane(c, 1);
  const r0 = load<f64>(expansion),
    r1 = load<f64>(expansion, 8),
    r2 = load<f64>(expansion, 16);
  const r3 = load<f64>(expansion, 24),
    r4 = load<f64>(expansion, 32),
    r5 = load<f64>(expansion, 40);
  const s0 = r0 + d0,
    s1 = r1 + d1,
    s2 = r2 + d2,
    s3 = r3 + d3,
    s4 = r4 + d4,
    s5 = r5 + d5;
  store<f64>(p, d0 + g0 * s0 + g1 * s5 + g2 * s4);
  store<f64>(p, d5 + g0 * s5 + g1 * s1 + g2 * s3, 8);
  store<f64>(p, d4 + g0 * s4 + g1 * s3 + g2 * s2, 16);
  store<f64>(p, d5 + g3 * s0 + g4 * s5 + g5 * s4, 24);
  store<f64>(p, d1 + g3 * s5 + g4 * s1 + g5 * s3, 32);
  store<f64>(p, d3 + g3 * s4 + g4 * s3 + g5 * s2, 40);
  store<f64>(p, d4 + g6 * s0 + g7 * s5 + g8 * s4, 48);
  store<f64>(p, d3 + g6 * s5 + g7 * s1 + g8 * s3, 56);
  store<f64>(p, d2 + g6 * s4 + g7 * s3 + g8 * s2, 64);
  return (
    f64x2.extract_lane(stored, 0) +
    f64x2.extract_lane(stored, 1) +
    r0 * q0 +
    r1 * q1 +
    r2 * q2 +
    r3 * q3 +
    r4 * q4 +
    r5 * q5
  );
}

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

/**
 * Sums the energy and gradient of the weighted elements whose strain's norm squared is under `limit`, and
 * stores that norm for every element in `norms`. Each part has 64 doubles of `scratch`; the first gets its energy.
 */
export function integrate(
  part: i32,
  parts: i32,
  count: i32,
  elements: usize,
  shapeOf: usize,
  shapes: usize,
  prestrain: usize,
  weights: usize,
  expansion: usize,
  limit: f64,
  u: usize,
  length: i32,
  out: usize,
  norms: usize,
  scratch: usize,
): void {
  const gradient = out + <usize>part * <usize>length * 8;
  memory.fill(gradient, 0, <usize>length * 8);
  const g = scratch + <usize>part * 512;
  const p = g + 80;
  let energy: f64 = 0;
  for (let e = firstOf(part, parts, count), last = firstOf(part + 1, parts, count); e < last; e++) {
    const weight = get(weights, e);
    if (weight == 0) continue;
    const norm = strain(e, elements, shapeOf, shapes, prestrain, u, g);
    set(norms, e, norm);
    if (norm < limit)
      energy += expand(expansion, g, p, p + 80) * scatter(e, elements, shapeOf, shapes, weight, p, gradient);
  }
  set(g, 0, energy);
}

/**
 * Adds an element's stiffness under the 9 × 9 `tangent`, times `weight`, to a matrix of 3 × 3 blocks stored by columns.
 * `work` holds 64 doubles.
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
  work: usize,
): void {
  const shape = shapes + <usize>integer(shapeOf, element) * 80;
  const volume = weight * load<f64>(shape, 72);
  for (let c = 0; c < 3; c++) set(work, c, -(get(shape, c) + get(shape, 3 + c) + get(shape, 6 + c)));
  for (let k = 0; k < 9; k++) set(work, 3 + k, get(shape, k));
  const partial = work + 96;
  for (let a = 0; a < corners; a++) {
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
    const vertex = integer(elements, 4 * element + a);
    for (let b = 0; b < corners; b++) {
      const other = integer(elements, 4 * element + b);
      let slot = integer(rowStart, vertex);
      while (integer(columns, slot) != other) slot++;
      const block = blocks + <usize>slot * 72;
      const bx = get(work, 3 * b),
        by = get(work, 3 * b + 1),
        bz = get(work, 3 * b + 2);
      for (let k: usize = 0; k < 72; k += 24) {
        const at = partial + k;
        add(block + k, 0, load<f64>(at) * bx + load<f64>(at, 8) * by + load<f64>(at, 16) * bz);
        add(block + k, 1, load<f64>(at, 72) * bx + load<f64>(at, 80) * by + load<f64>(at, 88) * bz);
        add(block + k, 2, load<f64>(at, 144) * bx + load<f64>(at, 152) * by + load<f64>(at, 160) * bz);
      }
    }
  }
}

/**
 * Assembles the weighted elements whose entry in `norms` is under `limit`, with the tangent taken as linear in the
 * strain: `tangents` holds its value at zero, then its derivative by each entry of G, in 82 doubles each.
 * Below `constant`, the value at zero serves. `work` holds 160 doubles.
 */
export function assemble(
  count: i32,
  elements: usize,
  shapeOf: usize,
  shapes: usize,
  prestrain: usize,
  corners: i32,
  weights: usize,
  u: usize,
  norms: usize,
  constant: f64,
  limit: f64,
  tangents: usize,
  rowStart: usize,
  columns: usize,
  blocks: usize,
  work: usize,
): void {
  const g = work + 512;
  const local = g + 80;
  for (let e = 0; e < count; e++) {
    const weight = get(weights, e);
    if (weight == 0) continue;
    const norm = strain(e, elements, shapeOf, shapes, prestrain, u, g);
    set(norms, e, norm);
    if (!(norm < limit)) continue;
    let tangent = tangents;
    if (norm >= constant) {
      tangent = local;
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
    addStiffness(e, elements, shapeOf, shapes, corners, weight, tangent, rowStart, columns, blocks, work);
  }
}

/** Writes to `out` the product of a matrix of 3 × 3 blocks, stored by columns, with `v`. */
export function multiply(
  part: i32,
  parts: i32,
  size: i32,
  rowStart: usize,
  columns: usize,
  blocks: usize,
  v: usize,
  out: usize,
): void {
  for (let row = firstOf(part, parts, size), last = firstOf(part + 1, parts, size); row < last; row++) {
    let xy = f64x2.splat(0);
    let z: f64 = 0;
    for (let k = integer(rowStart, row), end = integer(rowStart, row + 1); k < end; k++) {
      const block = blocks + <usize>k * 72;
      const at = v + <usize>integer(columns, k) * 24;
      const a = load<f64>(at),
        b = load<f64>(at, 8),
        c = load<f64>(at, 16);
      const sum = f64x2.add(
        f64x2.mul(v128.load(block), f64x2.splat(a)),
        f64x2.mul(v128.load(block, 24), f64x2.splat(b)),
      );
      xy = f64x2.add(xy, f64x2.add(sum, f64x2.mul(v128.load(block, 48), f64x2.splat(c))));
      z += load<f64>(block, 16) * a + load<f64>(block, 40) * b + load<f64>(block, 64) * c;
    }
    v128.store(out + <usize>row * 24, xy);
    store<f64>(out + <usize>row * 24, z, 16);
  }
}
