// Cubic pieces as `packTables` lays them out: four coefficients, each a pair (ρ, r·φ), in 64 bytes.

/** The density's lane. */
export function first(v: v128): f64 {
  return f64x2.extract_lane(v, 0);
}

/** The pair term's lane. */
export function second(v: v128): f64 {
  return f64x2.extract_lane(v, 1);
}

/** The address of a piece in the table of one ordered pair of species. */
export function pieceOf(table: usize, pair: i32, pieces: i32, piece: i32): usize {
  return table + ((<usize>(pair * pieces + piece)) << 6);
}

/** Both functions at the fraction `t` of a piece. */
export function value(piece: usize, t: v128): v128 {
  const high = f64x2.add(f64x2.mul(v128.load(piece, 48), t), v128.load(piece, 32));
  return f64x2.add(f64x2.mul(f64x2.add(f64x2.mul(high, t), v128.load(piece, 16)), t), v128.load(piece));
}

/** Their derivatives by `t`. */
export function slope(piece: usize, t: v128): v128 {
  const cubic = f64x2.mul(v128.load(piece, 48), t);
  const high = f64x2.add(cubic, v128.load(piece, 32));
  return f64x2.add(f64x2.mul(f64x2.add(f64x2.add(high, high), cubic), t), v128.load(piece, 16));
}

/** Their second derivatives by `t`. */
export function curvature(piece: usize, t: v128): v128 {
  const cubic = f64x2.mul(f64x2.mul(v128.load(piece, 48), t), f64x2.splat(6));
  return f64x2.add(cubic, f64x2.mul(v128.load(piece, 32), f64x2.splat(2)));
}
