// Fields of x, y, z on the sites of a crystal.
import { add, get, integer, set, times } from "../../../../numerics/kernels/assembly/lib/memory";

/** Subtracts the mean from each of `count` vectors. */
export function centre(field: usize, count: i32): void {
  for (let c = 0; c < 3; c++) {
    let sum: f64 = 0;
    for (let k = 0; k < count; k++) sum += get(field, 3 * k + c);
    for (let k = 0; k < count; k++) add(field, 3 * k + c, -sum / count);
  }
}

/** Adds vector k of a field to the complex vector of site `sites[k]`. */
export function spread(field: usize, sites: usize, count: i32, components: i32, data: usize): void {
  for (let k = 0; k < count; k++)
    for (let c = 0; c < components; c++)
      add(data, 2 * (integer(sites, k) * components + c), get(field, 3 * k + c));
}

/** Sets vector k of a field to the real part of that of site `sites[k]`, times a factor. */
export function gather(
  field: usize,
  sites: usize,
  count: i32,
  components: i32,
  data: usize,
  factor: f64,
): void {
  for (let k = 0; k < count; k++)
    for (let c = 0; c < components; c++)
      set(field, 3 * k + c, factor * get(data, 2 * (integer(sites, k) * components + c)));
}

/** Adds up force ⊗ cell in the first nine `sums`, and the forces on each site of the motif in the rest. */
export function moments(cells: usize, motif: usize, forces: usize, count: i32, sums: usize): void {
  for (let k = 0; k < count; k++) {
    for (let i = 0; i < 3; i++) {
      add(sums, 9 + 3 * integer(motif, k) + i, get(forces, 3 * k + i));
      for (let j = 0; j < 3; j++) add(sums, 3 * i + j, get(forces, 3 * k + i) * integer(cells, 3 * k + j));
    }
  }
}

/** Replaces a field by its mean over a group of `order` rotations. `orbits` has the images of one node after another. */
export function average(field: usize, orbits: usize, length: i32, rotations: usize, order: i32): void {
  for (let first = 0; first < length; first += order) {
    let x: f64 = 0;
    let y: f64 = 0;
    let z: f64 = 0;
    for (let row = 0; row < 3 * order; row++) {
      const value = get(field, 3 * integer(orbits, first + row / 3) + (row % 3));
      x += get(rotations, 3 * row) * value;
      y += get(rotations, 3 * row + 1) * value;
      z += get(rotations, 3 * row + 2) * value;
    }
    for (let row = 0; row < 3 * order; row++)
      set(field, 3 * integer(orbits, first + row / 3) + (row % 3), times(rotations, row, x, y, z) / order);
  }
}
