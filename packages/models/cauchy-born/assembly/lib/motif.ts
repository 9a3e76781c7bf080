// The energy of a cell of several atoms under an embedded-atom potential's tables, with its shifts relaxed.
//
// A motif is the numbers named below; `src/motif.ts` writes it. A group is the bonds from one atom to the images of
// another: their address and number, and the address of that pair's table. A bond is x, y, z and its length.
// An atom's group with itself holds one of each opposite pair. An embedding is an address, pieces, from and per step.
import { first, pieceOf, second, slope, value } from "../../../../numerics/kernels/assembly/lib/cubic";
import { add, get, set } from "../../../../numerics/kernels/assembly/lib/memory";

const ATOMS = 0;
const CUTOFF = 1;
const PIECES = 2;
const PER_STEP = 3;
const TOLERANCE = 4;
const FARTHEST = 5;
const GROUPS = 6;
const EMBEDDINGS = 7;
const LINEAR = 8;
const COMPLIANCE = 9;

// The work area, in bytes, for up to 8 atoms. It starts with the second Piola stress times the volume.
const BEYOND: usize = 64;
const SHIFTS: usize = 256;
const GRADIENT: usize = 448;
const BEFORE: usize = 640;
const STEP: usize = 832;
const PRODUCT: usize = 1024;
const INVERSE: usize = 1280;
const SUMS: usize = 5888;
/** A group's sums are pairs for ρ and φ: of values, of slopes times the bond (3), and times its products (6). */
const SUM_BYTES: usize = 160;
/** BFGS takes under 10 steps unless the shifts are close to unstable, which is left to the careful search. */
const MOST_STEPS = 25;

function plus(sum: v128, a: v128, b: f64): v128 {
  return f64x2.add(sum, f64x2.mul(a, f64x2.splat(b)));
}

/** Sums a group's bonds, each moved by (dx, dy, dz), under the Green strain `e`. None beyond `reach` counts. */
function sumGroup(
  motif: usize,
  group: usize,
  e: usize,
  dx: f64,
  dy: f64,
  dz: f64,
  reach: f64,
  out: usize,
): void {
  const cutoff = get(motif, CUTOFF);
  const pieces = <i32>get(motif, PIECES);
  const perStep = get(motif, PER_STEP);
  const table = <usize>get(group, 2);
  const cxx = 1 + 2 * get(e, 0),
    cyy = 1 + 2 * get(e, 1),
    czz = 1 + 2 * get(e, 2);
  const cyz = 2 * get(e, 3),
    cxz = 2 * get(e, 4),
    cxy = 2 * get(e, 5);
  let sum = f64x2.splat(0);
  let sx = sum,
    sy = sum,
    sz = sum,
    xx = sum,
    yy = sum,
    zz = sum,
    yz = sum,
    xz = sum,
    xy = sum;
  let bond = <usize>get(group, 0);
  for (
    const end = bond + ((<usize>get(group, 1)) << 5);
    bond < end && load<f64>(bond, 24) < reach;
    bond += 32
  ) {
    const x = load<f64>(bond) + dx,
      y = load<f64>(bond, 8) + dy,
      z = load<f64>(bond, 16) + dz;
    const r = sqrt(x * (cxx * x + cxy * y + cxz * z) + y * (cyy * y + cyz * z) + czz * z * z);
    if (r >= cutoff) continue;
    const inverse = 1 / r;
    const m = min(<i32>(r * perStep), pieces - 1);
    const t = f64x2.pmin(f64x2.splat(r * perStep - <f64>m), f64x2.splat(1));
    const piece = pieceOf(table, 0, 0, m);
    const values = value(piece, t);
    const raw = f64x2.mul(slope(piece, t), f64x2.splat(perStep * inverse));
    const phi = second(values) * inverse;
    const slopes = f64x2.replace_lane(raw, 1, (second(raw) - phi * inverse) * inverse);
    const a = f64x2.mul(slopes, f64x2.splat(x)),
      b = f64x2.mul(slopes, f64x2.splat(y)),
      c = f64x2.mul(slopes, f64x2.splat(z));
    sum = f64x2.add(sum, f64x2.replace_lane(values, 1, phi));
    sx = f64x2.add(sx, a);
    sy = f64x2.add(sy, b);
    sz = f64x2.add(sz, c);
    xx = plus(xx, a, x);
    yy = plus(yy, b, y);
    zz = plus(zz, c, z);
    yz = plus(yz, b, z);
    xz = plus(xz, a, z);
    xy = plus(xy, a, y);
  }
  v128.store(out, sum);
  v128.store(out, sx, 16);
  v128.store(out, sy, 32);
  v128.store(out, sz, 48);
  v128.store(out, xx, 64);
  v128.store(out, yy, 80);
  v128.store(out, zz, 96);
  v128.store(out, yz, 112);
  v128.store(out, xz, 128);
  v128.store(out, xy, 144);
}

/** The address of the group from atom m to atom n. */
function groupOf(motif: usize, m: i32, n: i32): usize {
  return <usize>get(motif, GROUPS) + <usize>(m * <i32>get(motif, ATOMS) + n) * 24;
}

/** The address of that group's sums. */
function sumsOf(work: usize, m: i32, n: i32): usize {
  return work + SUMS + <usize>(8 * m + n) * SUM_BYTES;
}

/** Gives a group the sums of one with the same table and the opposite bonds. */
function copyReversed(from: usize, to: usize): void {
  for (let k = 0; k < 20; k++) set(to, k, k >= 2 && k < 8 ? -get(from, k) : get(from, k));
}

/** Entry `index` of a group's sums, with its density weighted by F′ and its pair term by a half. */
function weighted(sums: usize, index: i32, pull: f64): f64 {
  return pull * get(sums, 2 * index) + 0.5 * get(sums, 2 * index + 1);
}

/** The cell's energy at the work area's shifts, with its stress and gradient there. NaN if the tables do not reach. */
function cellEnergy(motif: usize, e: usize, reach: f64, work: usize): f64 {
  const atoms = <i32>get(motif, ATOMS);
  const shifts = work + SHIFTS,
    gradient = work + GRADIENT;
  for (let k = 0; k < 6; k++) set(work, k, 0);
  for (let k = 0; k < 3 * atoms; k++) set(gradient, k, 0);
  let energy: f64 = 0;
  for (let m = 0; m < atoms; m++) {
    const own = sumsOf(work, m, m);
    let density = 2 * get(own, 0);
    energy += get(own, 1);
    for (let n = 0; n < atoms; n++) {
      if (n == m) continue;
      const dx = get(shifts, 3 * n) - get(shifts, 3 * m);
      const dy = get(shifts, 3 * n + 1) - get(shifts, 3 * m + 1);
      const dz = get(shifts, 3 * n + 2) - get(shifts, 3 * m + 2);
      const moved = sqrt(dx * dx + dy * dy + dz * dz);
      if (!(moved < get(motif, FARTHEST))) return NaN;
      const sums = sumsOf(work, m, n);
      const group = groupOf(motif, m, n);
      if (n < m && get(group, 2) == get(groupOf(motif, n, m), 2)) copyReversed(sumsOf(work, n, m), sums);
      else sumGroup(motif, group, e, dx, dy, dz, reach + moved, sums);
      density += get(sums, 0);
      energy += 0.5 * get(sums, 1);
    }
    let pull: f64 = 0;
    const embedding = <usize>get(motif, EMBEDDINGS) + <usize>m * 32;
    if (get(embedding, 0) > 0) {
      const x = (density - get(embedding, 2)) * get(embedding, 3);
      if (!(x >= 0 && x < get(embedding, 1))) return NaN;
      const embedded = value(pieceOf(<usize>get(embedding, 0), 0, 0, <i32>x), f64x2.splat(x - floor(x)));
      energy += first(embedded);
      pull = second(embedded);
    }
    for (let k = 0; k < 6; k++) add(work, k, 2 * weighted(own, 4 + k, pull));
    for (let n = 0; n < atoms; n++) {
      if (n == m) continue;
      const sums = sumsOf(work, m, n);
      for (let k = 0; k < 6; k++) add(work, k, weighted(sums, 4 + k, pull));
      for (let i = 0; i < 3; i++) {
        let force = weighted(sums, 1 + i, pull) * (1 + 2 * get(e, i));
        for (let j = 0; j < 3; j++) if (j != i) force += weighted(sums, 1 + j, pull) * get(e, 6 - i - j);
        add(gradient, 3 * n + i, force);
        add(gradient, 3 * m + i, -force);
      }
    }
  }
  return energy;
}

function inner(a: usize, b: usize, size: i32): f64 {
  let sum: f64 = 0;
  for (let k = 0; k < size; k++) sum += get(a, k) * get(b, k);
  return sum;
}

function multiply(matrix: usize, v: usize, size: i32, out: usize): void {
  for (let i = 0; i < size; i++) set(out, i, inner(matrix + <usize>(i * size) * 8, v, size));
}

/** The BFGS update of the work area's inverse Hessian, after the shifts have moved by minus its step. */
function learn(work: usize, size: i32): void {
  const step = work + STEP,
    fall = work + BEFORE,
    product = work + PRODUCT;
  for (let k = 0; k < size; k++) add(fall, k, -get(work + GRADIENT, k));
  const curvature = inner(fall, step, size);
  if (!(curvature > 0)) return;
  multiply(work + INVERSE, fall, size, product);
  const weight = 1 + inner(fall, product, size) / curvature;
  for (let i = 0; i < size; i++) {
    const along = (weight * get(step, i) - get(product, i)) / curvature;
    const across = get(step, i) / curvature;
    for (let j = 0; j < size; j++)
      add(work + INVERSE, i * size + j, along * get(step, j) - across * get(product, j));
  }
}

/**
 * Returns the cell's energy under the Green strain `e` with its shifts relaxed, and writes its derivative by `e` to
 * the start of `work`, which holds 2,016 doubles. NaN if the tables do not reach or the shifts do not settle.
 * With `warm`, the search goes on from where the last call with this `work` left it.
 */
export function relaxedEnergy(motif: usize, e: usize, reach: f64, warm: bool, work: usize): f64 {
  const atoms = <i32>get(motif, ATOMS);
  const size = 3 * atoms;
  const linear = <usize>get(motif, LINEAR);
  const shifts = work + SHIFTS,
    gradient = work + GRADIENT,
    step = work + STEP;
  if (!warm) {
    for (let k = 0; k < size; k++) set(work + BEYOND, k, 0);
    for (let k = 0; k < size * size; k++) set(work + INVERSE, k, get(<usize>get(motif, COMPLIANCE), k));
  }
  for (let k = 0; k < size; k++) set(shifts, k, inner(linear + <usize>k * 48, e, 6) + get(work + BEYOND, k));
  for (let m = 0; m < atoms; m++) {
    // Atoms of one species see their own images alike.
    const group = groupOf(motif, m, m);
    if (m > 0 && get(group, 2) == get(groupOf(motif, m - 1, m - 1), 2))
      copyReversed(sumsOf(work, m - 1, m - 1), sumsOf(work, m, m));
    else sumGroup(motif, group, e, 0, 0, 0, reach, sumsOf(work, m, m));
  }
  for (let count = 0; count < MOST_STEPS; count++) {
    const energy = cellEnergy(motif, e, reach, work);
    if (isNaN(energy)) break;
    if (count > 0) learn(work, size);
    multiply(work + INVERSE, gradient, size, step);
    for (let k = 0; k < size; k++) {
      add(shifts, k, -get(step, k));
      add(work + BEYOND, k, -get(step, k));
      set(work + BEFORE, k, get(gradient, k));
    }
    if (!(sqrt(inner(step, step, size)) <= get(motif, TOLERANCE))) continue;
    for (let k = 0; k < size; k++)
      for (let c = 0; c < 6; c++) add(work, c, get(linear, 6 * k + c) * get(gradient, k));
    return energy;
  }
  return NaN;
}
