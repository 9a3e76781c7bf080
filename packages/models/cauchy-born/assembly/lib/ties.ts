// Nodes whose values follow those of others.
import { addVector, firstOf, get, integer, set } from "../../../../numerics/kernels/assembly/lib/memory";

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
