// Smoothed aggregation (Vaněk, Mandel and Brezina): the smoother and the prolongation of one level.
import { add, firstOf, get, integer, set, setInteger } from "../../../kernels/assembly/lib/memory";

/** Weaker couplings than this are left to the smoother, whatever else is in the row. */
const LEAST_STRENGTH = 0.002;

/** scales = diagonal^(-1/2), or zero where rounding has left no positive diagonal. */
export function findScales(size: i32, starts: usize, columns: usize, values: usize, scales: usize): void {
  for (let row = 0; row < size; row++) {
    for (let k = integer(starts, row), end = integer(starts, row + 1); k < end; k++) {
      if (integer(columns, k) !== row) continue;
      if (get(values, k) > 0) set(scales, row, 1 / sqrt(get(values, k)));
      break;
    }
  }
}

/**
 * Lists each row's strong entries in `strong`, from the row's start up to `strongEnds[row]`.
 * Sets `weights` to the inverse of a diagonal matrix that dominates the matrix, by Gershgorin's theorem.
 */
export function findStrong(
  part: i32,
  parts: i32,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  scales: usize,
  strong: usize,
  strongEnds: usize,
  weights: usize,
  strength: f64,
): void {
  for (let row = firstOf(part, parts, size), to = firstOf(part + 1, parts, size); row < to; row++) {
    const start = integer(starts, row);
    const end = integer(starts, row + 1);
    const scale = get(scales, row);
    let lowest = f64x2.splat(0);
    let sum = 0.0;
    for (let k = start; k < end; k++) {
      const scaled = get(values, k) * get(scales, integer(columns, k));
      lowest = f64x2.pmin(lowest, f64x2.splat(scaled));
      sum += abs(scaled);
    }
    let count = start;
    if (scale > 0) {
      set(weights, row, scale / sum);
      const threshold = min(strength * f64x2.extract_lane(lowest, 0), -LEAST_STRENGTH / scale);
      for (let k = start; k < end; k++) {
        setInteger(strong, count, k);
        count += <i32>(get(values, k) * get(scales, integer(columns, k)) <= threshold);
      }
    }
    setInteger(strongEnds, row, count);
  }
}

/** Groups rows into aggregates of two or more, and returns how many. `groups` gets -1 for a row in none. */
export function aggregate(
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  strong: usize,
  strongEnds: usize,
  groups: usize,
): i32 {
  memory.fill(groups, 255, (<usize>size) << 2);
  let count = 0;
  for (let row = 0; row < size; row++) {
    const start = integer(starts, row);
    const end = integer(strongEnds, row);
    if (integer(groups, row) >= 0 || start === end) continue;
    let s = start;
    while (s < end && integer(groups, integer(columns, integer(strong, s))) < 0) s++;
    if (s < end) continue;
    for (s = start; s < end; s++) setInteger(groups, integer(columns, integer(strong, s)), count);
    setInteger(groups, row, count++);
  }
  // Latecomers are held as -2 - group, so that no row joins an aggregate through another latecomer.
  for (let row = 0; row < size; row++) {
    if (integer(groups, row) >= 0) continue;
    let lowest = 0.0;
    for (let s = integer(starts, row), end = integer(strongEnds, row); s < end; s++) {
      const k = integer(strong, s);
      const group = integer(groups, integer(columns, k));
      if (group < 0 || get(values, k) >= lowest) continue;
      lowest = get(values, k);
      setInteger(groups, row, -2 - group);
    }
  }
  for (let row = 0; row < size; row++) {
    if (integer(groups, row) < -1) setInteger(groups, row, -2 - integer(groups, row));
  }
  return count;
}

/** One damped Jacobi step on the aggregates' indicator functions, with weak entries lumped. `slots` starts as zeros. */
export function prolongation(
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  strong: usize,
  strongEnds: usize,
  groups: usize,
  damping: f64,
  slots: usize,
  outStarts: usize,
  outColumns: usize,
  outValues: usize,
): void {
  let count = 0;
  for (let row = 0; row < size; row++) {
    const own = integer(groups, row);
    if (own >= 0) {
      const start = integer(starts, row);
      const end = integer(strongEnds, row);
      let diagonal = 0.0;
      for (let k = start, last = integer(starts, row + 1); k < last; k++) diagonal += get(values, k);
      diagonal = max(diagonal, 0);
      for (let s = start; s < end; s++) diagonal -= get(values, integer(strong, s));
      const first = count;
      setInteger(outColumns, count, own);
      set(outValues, count++, 1 - damping);
      setInteger(slots, own, count);
      const factor = -damping / diagonal;
      for (let s = start; s < end; s++) {
        const k = integer(strong, s);
        const group = integer(groups, integer(columns, k));
        if (group < 0) continue;
        if (integer(slots, group) <= first) {
          setInteger(outColumns, count++, group);
          setInteger(slots, group, count);
        }
        add(outValues, integer(slots, group) - 1, factor * get(values, k));
      }
    }
    setInteger(outStarts, row + 1, count);
  }
}

/** Multiplies the weights by `factor`, but to no more than the inverse diagonal. */
export function overrelax(size: i32, scales: usize, weights: usize, factor: f64): void {
  for (let row = 0; row < size; row++)
    set(weights, row, min(factor * get(weights, row), get(scales, row) * get(scales, row)));
}

/** Overwrites A with I - A W, where W = diag(weights). */
export function toResidualMap(
  part: i32,
  parts: i32,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  weights: usize,
): void {
  for (let row = firstOf(part, parts, size), to = firstOf(part + 1, parts, size); row < to; row++) {
    for (let k = integer(starts, row), end = integer(starts, row + 1); k < end; k++) {
      const column = integer(columns, k);
      set(values, k, <f64>(<i32>(column === row)) - get(values, k) * get(weights, column));
    }
  }
}

/** Overwrites A P with P - W A P. Each part has `stride` zeros of `sums`. */
export function toCorrectionMap(
  part: i32,
  parts: i32,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  weights: usize,
  plainStarts: usize,
  plainColumns: usize,
  plainValues: usize,
  sums: usize,
  stride: i32,
): void {
  sums += (<usize>(part * stride)) << 3;
  for (let row = firstOf(part, parts, size), to = firstOf(part + 1, parts, size); row < to; row++) {
    for (let k = integer(plainStarts, row), end = integer(plainStarts, row + 1); k < end; k++)
      set(sums, integer(plainColumns, k), get(plainValues, k));
    const weight = get(weights, row);
    for (let k = integer(starts, row), end = integer(starts, row + 1); k < end; k++) {
      const column = integer(columns, k);
      set(values, k, get(sums, column) - weight * get(values, k));
      set(sums, column, 0);
    }
  }
}
