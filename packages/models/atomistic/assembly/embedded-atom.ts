// Forces and Hessian products of a tabulated embedded-atom potential, over a half neighbour list.
//
// `measure` writes one 64-byte record for each pair within the cutoff, and the other kernels stream over those:
//   0 bond x, y, z    24 ψ′/r    32 ρ′/r at the first atom, then at the second    48 (ψ″ − ψ′/r)/r²    56 second atom
// where ψ is the pair's share of the energy with F linearised.
// Each part adds into its own copy of the per-atom sums. `split` holds each part's first atom.
import {
  curvature,
  first,
  pieceOf,
  second,
  slope,
  value,
} from "../../../numerics/kernels/assembly/lib/cubic";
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

const RECORD: usize = 64;

function vectorAt(array: usize, index: i32): usize {
  return array + <usize>index * 24;
}

/** Finds the pairs in range. Sums their densities into `sums` and their weighted energy into `energies`. */
export function measure(
  part: i32,
  parts: i32,
  split: usize,
  count: i32,
  start: usize,
  kept: usize,
  records: usize,
  sums: usize,
  species: usize,
  weights: usize,
  table: usize,
  kinds: i32,
  pieces: i32,
  perStep: f64,
  others: usize,
  offsets: usize,
  vectors: usize,
  moved: usize,
  cutoff2: f64,
  energies: usize,
): void {
  const density = sums + <usize>part * <usize>count * 8;
  wipe(parts, density, <usize>count * 8);
  let energy: f64 = 0;
  let lost: f64 = 0;
  let out = records + <usize>integer(start, integer(split, part)) * RECORD;
  for (let i = integer(split, part), last = integer(split, part + 1); i < last; i++) {
    const xy = v128.load(vectorAt(moved, i));
    const z = load<f64>(vectorAt(moved, i), 16);
    const begin = out;
    for (let k = integer(start, i), end = integer(start, i + 1); k < end; k++) {
      const j = integer(others, k);
      const other = vectorAt(moved, j);
      const offset = vectorAt(vectors, integer(offsets, k));
      const dxy = f64x2.add(v128.load(offset), f64x2.sub(v128.load(other), xy));
      const dz = load<f64>(offset, 16) + (load<f64>(other, 16) - z);
      const squares = f64x2.mul(dxy, dxy);
      const r2 = first(squares) + second(squares) + dz * dz;
      v128.store(out, dxy);
      store<f64>(out, dz, 16);
      store<f64>(out, r2, 24);
      store<i32>(out, j, 56);
      out += (<usize>(r2 < cutoff2)) << 6;
    }
    setInteger(kept, i, <i32>((out - begin) >> 6));
    const own = integer(species, i);
    const weight = get(weights, i);
    let rho: f64 = 0;
    let pairs: f64 = 0;
    for (let record = begin; record < out; record += RECORD) {
      const j = load<i32>(record, 56);
      const r = sqrt(load<f64>(record, 24));
      const inverse = 1 / r;
      const p = r * perStep;
      const m = min(<i32>p, pieces - 1);
      const t = f64x2.pmin(f64x2.splat(p - <f64>m), f64x2.splat(1));
      const theirs = integer(species, j);
      const piece = pieceOf(table, own * kinds + theirs, pieces, m);
      const values = value(piece, t);
      const slopes = f64x2.mul(slope(piece, t), f64x2.splat(perStep * inverse));
      let back = first(values);
      let backSlope = first(slopes);
      if (theirs != own) {
        const reverse = pieceOf(table, theirs * kinds + own, pieces, m);
        back = first(value(reverse, t));
        backSlope = first(slope(reverse, t)) * perStep * inverse;
      }
      const share = 0.5 * (weight + get(weights, j)) * inverse;
      rho += first(values);
      add(density, j, back);
      pairs += share * second(values);
      store<f64>(record, share * (second(slopes) - second(values) * inverse * inverse), 24);
      store<f64>(record, first(slopes), 32);
      store<f64>(record, backSlope, 40);
    }
    add(density, i, rho);
    // Kahan's sum: a million equal terms would all round the same way.
    const total = energy + (pairs - lost);
    lost = total - energy - (pairs - lost);
    energy = total;
  }
  set(energies, part, energy);
}

/** Sums the gradient into `out`, given each atom's weighted F′. */
export function pull(
  part: i32,
  parts: i32,
  split: usize,
  count: i32,
  start: usize,
  kept: usize,
  records: usize,
  out: usize,
  slopes: usize,
): void {
  const gradient = out + <usize>part * <usize>count * 24;
  wipe(parts, gradient, <usize>count * 24);
  let record = records + <usize>integer(start, integer(split, part)) * RECORD;
  for (let i = integer(split, part), last = integer(split, part + 1); i < last; i++) {
    const own = get(slopes, i);
    let xy = f64x2.splat(0);
    let z: f64 = 0;
    for (const end = record + <usize>integer(kept, i) * RECORD; record < end; record += RECORD) {
      const j = load<i32>(record, 56);
      const tension =
        load<f64>(record, 24) + own * load<f64>(record, 32) + get(slopes, j) * load<f64>(record, 40);
      store<f64>(record, tension, 24);
      const fxy = f64x2.mul(v128.load(record), f64x2.splat(tension));
      const fz = load<f64>(record, 16) * tension;
      addVector(vectorAt(gradient, j), fxy, fz);
      xy = f64x2.sub(xy, fxy);
      z -= fz;
    }
    addVector(vectorAt(gradient, i), xy, z);
  }
}

/** Completes the records with their stiffness along the bond. */
export function stiffen(
  part: i32,
  _parts: i32,
  split: usize,
  _count: i32,
  start: usize,
  kept: usize,
  records: usize,
  slopes: usize,
  species: usize,
  weights: usize,
  table: usize,
  kinds: i32,
  pieces: i32,
  perStep: f64,
): void {
  let record = records + <usize>integer(start, integer(split, part)) * RECORD;
  for (let i = integer(split, part), last = integer(split, part + 1); i < last; i++) {
    const own = integer(species, i);
    for (const end = record + <usize>integer(kept, i) * RECORD; record < end; record += RECORD) {
      const j = load<i32>(record, 56);
      const squares = f64x2.mul(v128.load(record), v128.load(record));
      const r2 = first(squares) + second(squares) + load<f64>(record, 16) * load<f64>(record, 16);
      const r = sqrt(r2);
      const m = min(<i32>(r * perStep), pieces - 1);
      const t = f64x2.splat(min(r * perStep - <f64>m, 1));
      const theirs = integer(species, j);
      const piece = pieceOf(table, own * kinds + theirs, pieces, m);
      const bend = f64x2.mul(curvature(piece, t), f64x2.splat(perStep * perStep));
      const back = first(curvature(pieceOf(table, theirs * kinds + own, pieces, m), t)) * perStep * perStep;
      const phiSlope = (second(slope(piece, t)) * perStep - second(value(piece, t)) / r) / r;
      const phiBend = (second(bend) - 2 * phiSlope) / r;
      const total =
        0.5 * (get(weights, i) + get(weights, j)) * phiBend +
        get(slopes, i) * first(bend) +
        get(slopes, j) * back;
      store<f64>(record, (total - load<f64>(record, 24)) / r2, 48);
    }
  }
}

/** Sums into `sums` the change of each density along `direction`. */
export function perturb(
  part: i32,
  parts: i32,
  split: usize,
  count: i32,
  start: usize,
  kept: usize,
  records: usize,
  sums: usize,
  direction: usize,
): void {
  const density = sums + <usize>part * <usize>count * 8;
  wipe(parts, density, <usize>count * 8);
  let record = records + <usize>integer(start, integer(split, part)) * RECORD;
  for (let i = integer(split, part), last = integer(split, part + 1); i < last; i++) {
    const xy = v128.load(vectorAt(direction, i));
    const z = load<f64>(vectorAt(direction, i), 16);
    let rho: f64 = 0;
    for (const end = record + <usize>integer(kept, i) * RECORD; record < end; record += RECORD) {
      const j = load<i32>(record, 56);
      const other = vectorAt(direction, j);
      const products = f64x2.mul(f64x2.sub(v128.load(other), xy), v128.load(record));
      const stretch = first(products) + second(products) + (load<f64>(other, 16) - z) * load<f64>(record, 16);
      rho += stretch * load<f64>(record, 32);
      add(density, j, stretch * load<f64>(record, 40));
    }
    add(density, i, rho);
  }
}

/** Writes to `changes` the sum of the parts' changes of density, times each atom's weighted F″. */
export function embedChanges(
  part: i32,
  parts: i32,
  count: i32,
  sums: usize,
  bends: usize,
  changes: usize,
): void {
  for (let i = firstOf(part, parts, count), last = firstOf(part + 1, parts, count); i < last; i++) {
    let change = get(sums, i);
    for (let other = 1; other < parts; other++) change += get(sums, other * count + i);
    set(changes, i, change * get(bends, i));
  }
}

/** Sums the Hessian times `direction` into `out`, given the change of each atom's weighted F′. */
export function respond(
  part: i32,
  parts: i32,
  split: usize,
  count: i32,
  start: usize,
  kept: usize,
  records: usize,
  out: usize,
  changes: usize,
  direction: usize,
): void {
  const result = out + <usize>part * <usize>count * 24;
  wipe(parts, result, <usize>count * 24);
  let record = records + <usize>integer(start, integer(split, part)) * RECORD;
  for (let i = integer(split, part), last = integer(split, part + 1); i < last; i++) {
    const xy = v128.load(vectorAt(direction, i));
    const z = load<f64>(vectorAt(direction, i), 16);
    const own = get(changes, i);
    let sumXy = f64x2.splat(0);
    let sumZ: f64 = 0;
    for (const end = record + <usize>integer(kept, i) * RECORD; record < end; record += RECORD) {
      const j = load<i32>(record, 56);
      const other = vectorAt(direction, j);
      const dxy = f64x2.sub(v128.load(other), xy);
      const dz = load<f64>(other, 16) - z;
      const bondXy = v128.load(record);
      const bondZ = load<f64>(record, 16);
      const products = f64x2.mul(dxy, bondXy);
      const stretch = first(products) + second(products) + dz * bondZ;
      const along =
        stretch * load<f64>(record, 48) +
        own * load<f64>(record, 32) +
        get(changes, j) * load<f64>(record, 40);
      const tension = load<f64>(record, 24);
      const fxy = f64x2.add(f64x2.mul(dxy, f64x2.splat(tension)), f64x2.mul(bondXy, f64x2.splat(along)));
      const fz = dz * tension + bondZ * along;
      addVector(vectorAt(result, j), fxy, fz);
      sumXy = f64x2.sub(sumXy, fxy);
      sumZ -= fz;
    }
    addVector(vectorAt(result, i), sumXy, sumZ);
  }
}
