// W(G) − W(0) − W′(0):G and its derivative, from the cubic expansion or from an embedded-atom potential's tables.
//
// Symmetric tensors are in Voigt order xx, yy, zz, yz, xz, xy, with doubled shear strains. An expansion is the
// stress at zero strain (6), then the stress's coefficients (6 each) of the 6 strains and of their 21 products.
// A material is the numbers named below, then an expansion. `src/material.ts` writes it.
// A bond is its length squared, its length, and the six products of its components.
import { first, pieceOf, second, slope, value } from "../../../../numerics/kernels/assembly/lib/cubic";
import { add, get, set } from "../../../../numerics/kernels/assembly/lib/memory";
import { relaxedEnergy } from "./motif";

const BLEND_FROM = 0;
const BLEND_TO = 1;
const REST_ENERGY = 2;
const PER_VOLUME = 3;
const WIDEST = 4;
const CUTOFF = 5;
const BONDS = 6;
const BOND_COUNT = 7;
const TABLE = 8;
const PIECES = 9;
const PER_STEP = 10;
const EMBEDDING = 11;
const EMBEDDING_PIECES = 12;
const EMBEDDING_FROM = 13;
const EMBEDDING_PER_STEP = 14;
const MOTIF = 15;
const EXPANSION: usize = 128;
const TANGENT_STEP = 3e-8;
/** With a motif the step must stand well above the error of the relaxed shifts. */
const MOTIF_TANGENT_STEP = 1e-6;
/** A motif's own work area starts this many bytes into `work`. */
const MOTIF_WORK: usize = 256;

/** Writes the Green strain of `g` to `e`, and returns the stress at zero strain times its quadratic part. */
function greenStrain(rest: usize, g: usize, e: usize): f64 {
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
  v128.store(e, f64x2(g0 + q0, g4 + q1));
  v128.store(e, f64x2(g8 + q2, g5 + g7 + q3), 16);
  v128.store(e, f64x2(g2 + g6 + q4, g1 + g3 + q5), 32);
  return (
    load<f64>(rest) * q0 +
    load<f64>(rest, 8) * q1 +
    load<f64>(rest, 16) * q2 +
    load<f64>(rest, 24) * q3 +
    load<f64>(rest, 32) * q4 +
    load<f64>(rest, 40) * q5
  );
}

/** Writes the change of the first Piola stress to `p`, given that of the second in `a`, `b` and `c`. */
function firstPiola(rest: usize, g: usize, a: v128, b: v128, c: v128, p: usize): void {
  const d0 = first(a),
    d1 = second(a),
    d2 = first(b),
    d3 = second(b),
    d4 = first(c),
    d5 = second(c);
  const s0 = load<f64>(rest) + d0,
    s1 = load<f64>(rest, 8) + d1,
    s2 = load<f64>(rest, 16) + d2;
  const s3 = load<f64>(rest, 24) + d3,
    s4 = load<f64>(rest, 32) + d4,
    s5 = load<f64>(rest, 40) + d5;
  const g0 = load<f64>(g),
    g1 = load<f64>(g, 8),
    g2 = load<f64>(g, 16);
  const g3 = load<f64>(g, 24),
    g4 = load<f64>(g, 32),
    g5 = load<f64>(g, 40);
  const g6 = load<f64>(g, 48),
    g7 = load<f64>(g, 56),
    g8 = load<f64>(g, 64);
  store<f64>(p, d0 + g0 * s0 + g1 * s5 + g2 * s4);
  store<f64>(p, d5 + g0 * s5 + g1 * s1 + g2 * s3, 8);
  store<f64>(p, d4 + g0 * s4 + g1 * s3 + g2 * s2, 16);
  store<f64>(p, d5 + g3 * s0 + g4 * s5 + g5 * s4, 24);
  store<f64>(p, d1 + g3 * s5 + g4 * s1 + g5 * s3, 32);
  store<f64>(p, d3 + g3 * s4 + g4 * s3 + g5 * s2, 40);
  store<f64>(p, d4 + g6 * s0 + g7 * s5 + g8 * s4, 48);
  store<f64>(p, d3 + g6 * s5 + g7 * s1 + g8 * s3, 56);
  store<f64>(p, d2 + g6 * s4 + g7 * s3 + g8 * s2, 64);
}

function plus(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** The product of the strain at `e` with a stress. */
function contract(e: usize, a: v128, b: v128, c: v128): f64 {
  const sum = plus(plus(f64x2.mul(a, v128.load(e)), b, v128.load(e, 16)), c, v128.load(e, 32));
  return first(sum) + second(sum);
}

/** The expansion at the G in `g`. Writes its derivative to `p`. `work` holds 6 doubles. */
export function expand(expansion: usize, g: usize, p: usize, work: usize): f64 {
  const geometric = greenStrain(expansion, g, work);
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
    linearA = plus(linearA, strain, v128.load(row));
    linearB = plus(linearB, strain, v128.load(row, 16));
    linearC = plus(linearC, strain, v128.load(row, 32));
    for (let j = i; j < 48; j += 8, products += 48) {
      const both = f64x2.mul(strain, v128.load64_splat(work + j));
      squareA = plus(squareA, both, v128.load(products));
      squareB = plus(squareB, both, v128.load(products, 16));
      squareC = plus(squareC, both, v128.load(products, 32));
    }
  }
  firstPiola(
    expansion,
    g,
    f64x2.add(linearA, squareA),
    f64x2.add(linearB, squareB),
    f64x2.add(linearC, squareC),
    p,
  );
  return (
    geometric +
    0.5 * contract(work, linearA, linearB, linearC) +
    contract(work, squareA, squareB, squareC) * (1.0 / 3.0)
  );
}

/** Likewise from the tables, for a crystal with a motif. `warm` starts from the shifts of the last call. */
function exactWithMotif(material: usize, g: usize, norm: f64, warm: bool, p: usize, work: usize): f64 {
  if (!(norm < get(material, WIDEST))) return NaN;
  const rest = material + EXPANSION;
  const geometric = greenStrain(rest, g, work);
  const reach = get(material, CUTOFF) / (1 - sqrt(norm));
  const stress = work + MOTIF_WORK;
  const energy = relaxedEnergy(<usize>get(material, MOTIF), work, reach, warm, stress);
  const perVolume = get(material, PER_VOLUME);
  for (let k = 0; k < 6; k++) set(stress, k, perVolume * get(stress, k) - get(rest, k));
  firstPiola(rest, g, v128.load(stress), v128.load(stress, 16), v128.load(stress, 32), p);
  const linear = contract(work, v128.load(rest), v128.load(rest, 16), v128.load(rest, 32));
  return energy * perVolume - get(material, REST_ENERGY) - linear + geometric;
}

/** Likewise from the tables, over half of the stencil, which is its own inverse. NaN if they do not reach. */
function exact(material: usize, g: usize, norm: f64, warm: bool, p: usize, work: usize): f64 {
  if (get(material, MOTIF) > 0) return exactWithMotif(material, g, norm, warm, p, work);
  if (!(norm < get(material, WIDEST))) return NaN;
  const rest = material + EXPANSION;
  const geometric = greenStrain(rest, g, work);
  const cutoff = get(material, CUTOFF);
  const reach = cutoff / (1 - sqrt(norm));
  const table = <usize>get(material, TABLE);
  const pieces = <i32>get(material, PIECES);
  const perStep = get(material, PER_STEP);
  let sums = f64x2.splat(0);
  let rhoA = sums,
    rhoB = sums,
    rhoC = sums,
    phiA = sums,
    phiB = sums,
    phiC = sums;
  let bond = <usize>get(material, BONDS);
  for (
    const end = bond + ((<usize>get(material, BOND_COUNT)) << 6);
    bond < end && load<f64>(bond, 8) < reach;
    bond += 64
  ) {
    const a = v128.load(bond, 16),
      b = v128.load(bond, 32),
      c = v128.load(bond, 48);
    const r = sqrt(load<f64>(bond) + 2 * contract(work, a, b, c));
    if (r >= cutoff) continue;
    const inverse = 1 / r;
    const m = min(<i32>(r * perStep), pieces - 1);
    const t = f64x2.pmin(f64x2.splat(r * perStep - <f64>m), f64x2.splat(1));
    const piece = pieceOf(table, 0, 0, m);
    const values = value(piece, t);
    const slopes = f64x2.mul(slope(piece, t), f64x2.splat(perStep * inverse));
    const phi = second(values) * inverse;
    const rhoSlope = f64x2.splat(first(slopes));
    const phiSlope = f64x2.splat((second(slopes) - phi * inverse) * inverse);
    sums = f64x2.add(sums, f64x2.replace_lane(values, 1, phi));
    rhoA = plus(rhoA, rhoSlope, a);
    rhoB = plus(rhoB, rhoSlope, b);
    rhoC = plus(rhoC, rhoSlope, c);
    phiA = plus(phiA, phiSlope, a);
    phiB = plus(phiB, phiSlope, b);
    phiC = plus(phiC, phiSlope, c);
  }
  let energy = second(sums);
  let pull = f64x2.splat(0);
  if (get(material, EMBEDDING) > 0) {
    // F and F′ have a table each, in the two lanes, so that F′ carries no rounding error of differences.
    const x = (2 * first(sums) - get(material, EMBEDDING_FROM)) * get(material, EMBEDDING_PER_STEP);
    if (!(x >= 0 && x < get(material, EMBEDDING_PIECES))) return NaN;
    const embedded = value(pieceOf(<usize>get(material, EMBEDDING), 0, 0, <i32>x), f64x2.splat(x - floor(x)));
    energy += first(embedded);
    pull = f64x2.splat(2 * second(embedded));
  }
  const perVolume = f64x2.splat(get(material, PER_VOLUME));
  const restA = v128.load(rest),
    restB = v128.load(rest, 16),
    restC = v128.load(rest, 32);
  firstPiola(
    rest,
    g,
    f64x2.sub(f64x2.mul(plus(phiA, pull, rhoA), perVolume), restA),
    f64x2.sub(f64x2.mul(plus(phiB, pull, rhoB), perVolume), restB),
    f64x2.sub(f64x2.mul(plus(phiC, pull, rhoC), perVolume), restC),
    p,
  );
  return (
    energy * first(perVolume) - get(material, REST_ENERGY) - contract(work, restA, restB, restC) + geometric
  );
}

/**
 * Given the exact `energy`, with its stress in `p`, passes smoothly to the expansion as the norm squared of the
 * strain falls from BLEND_TO to BLEND_FROM. `work` holds 16 doubles.
 */
export function blend(material: usize, g: usize, norm: f64, energy: f64, p: usize, work: usize): f64 {
  if (!(norm < get(material, BLEND_TO)) || isNaN(energy)) return energy;
  const rate = 1 / (get(material, BLEND_TO) - get(material, BLEND_FROM));
  const t = (norm - get(material, BLEND_FROM)) * rate;
  const share = t * t * (3 - 2 * t);
  const expanded = expand(material + EXPANSION, g, work, work + 80);
  // An excess at the level of rounding would only add noise to the stress.
  const excess = abs(energy - expanded) > 1e-14 * abs(get(material, REST_ENERGY)) ? energy - expanded : 0;
  for (let k = 0; k < 9; k++)
    set(p, k, share * get(p, k) + (1 - share) * get(work, k) + 12 * t * (1 - t) * rate * excess * get(g, k));
  return expanded + share * excess;
}

/** The density at a G of the given norm squared, with its stress in `p`, or NaN if it takes the potential itself. */
export function density(material: usize, g: usize, norm: f64, p: usize, work: usize): f64 {
  if (norm < get(material, BLEND_FROM)) return expand(material + EXPANSION, g, p, work);
  return blend(material, g, norm, exact(material, g, norm, false, p, work), p, work);
}

/** Writes the 9 × 9 tangent from the tables by differences. False if they do not reach. `work` holds 2,100 doubles. */
export function exactTangent(
  material: usize,
  g: usize,
  norm: f64,
  dimension: i32,
  components: i32,
  out: usize,
  work: usize,
): bool {
  const base = work + 128;
  const step = get(material, MOTIF) > 0 ? MOTIF_TANGENT_STEP : TANGENT_STEP;
  if (isNaN(exact(material, g, norm, false, base, work + 80))) return false;
  for (let k = 0; k < 81; k++) set(out, k, 0);
  for (let row = 0; row < 3 * components; row++) {
    if (row % 3 >= dimension) continue;
    const centre = get(g, row);
    set(g, row, centre + step);
    if (isNaN(exact(material, g, norm, true, work, work + 80))) return false;
    set(g, row, centre);
    for (let column = 0; column < 3 * components; column++) {
      if (column % 3 >= dimension) continue;
      const half = (get(work, column) - get(base, column)) * (0.5 / step);
      add(out, 9 * row + column, half);
      add(out, 9 * column + row, half);
    }
  }
  return true;
}
