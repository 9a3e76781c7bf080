// Puts each site of a periodic cell at its image nearest to the defects.
import { get, set, setInteger, times } from "../../../numerics/kernels/assembly/lib/memory";

/**
 * Writes the integer cell and the position of each site, and in `faces` a bit for each step to an image that is just as near.
 * @param matrices - By rows: from grid to cells, from cells to periods, its inverse, and from cells to positions.
 * @param motif - For each of its sites: the integer coordinates from the defects, and the position.
 * @param steps - For each adjacent image: how a step there changes the squared distance of ξ, as ξ · a + b, and the step.
 */
export function placeSites(
  count: i32,
  rows: i32,
  columns: i32,
  matrices: usize,
  atoms: i32,
  motif: usize,
  images: i32,
  steps: usize,
  tie: f64,
  cells: usize,
  positions: usize,
  faces: usize,
): void {
  for (let site = 0; site < count; site++) {
    const own = motif + 48 * <usize>(site % atoms);
    const point = site / atoms;
    const i = point / (rows * columns);
    const j = (point / columns) % rows;
    const k = point % columns;
    let x = times(matrices, 0, i, j, k) + get(own, 0);
    let y = times(matrices, 1, i, j, k) + get(own, 1);
    let z = times(matrices, 2, i, j, k) + get(own, 2);
    const a = floor(times(matrices, 3, x, y, z) + 0.5);
    const b = floor(times(matrices, 4, x, y, z) + 0.5);
    const c = floor(times(matrices, 5, x, y, z) + 0.5);
    x -= times(matrices, 6, a, b, c);
    y -= times(matrices, 7, a, b, c);
    z -= times(matrices, 8, a, b, c);
    let tied = 0;
    for (let image = 0; image < images; image++) {
      const step = steps + 56 * <usize>image;
      const gain = times(step, 0, x, y, z) + get(step, 3);
      if (gain < tie) tied |= 1 << image;
      if (!(gain < -tie)) continue;
      x += get(step, 4);
      y += get(step, 5);
      z += get(step, 6);
      tied = 0;
      image = -1;
    }
    x = floor(x - get(own, 0) + 0.5);
    y = floor(y - get(own, 1) + 0.5);
    z = floor(z - get(own, 2) + 0.5);
    setInteger(faces, site, tied);
    for (let axis = 0; axis < 3; axis++) {
      setInteger(cells, 3 * site + axis, <i32>(axis == 0 ? x : axis == 1 ? y : z));
      set(positions, 3 * site + axis, get(own, 3 + axis) + times(matrices, 9 + axis, x, y, z));
    }
  }
}
