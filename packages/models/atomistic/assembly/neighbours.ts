// Neighbour search. Atoms and their periodic images are sorted into cubes as wide as the search radius, and the cubes
// share a power of two of bins, so that empty space costs nothing. An entry of a bin has 40 bytes:
//   0 position x, y, z    24 atom    28 the three integers of its site
// `frame` holds the cell by rows, then its inverse, then how many cells the images reach along each axis, or −1.
import { get, integer, set, setInteger, times } from "../../../numerics/kernels/assembly/lib/memory";

const ENTRY: usize = 40;

/** The bin of the cube (i, j, k). Steps of 1/ρ and 1/ρ² of the bins, with ρ the plastic number, spread cubes evenly and keep adjacent ones apart. */
function binOf(i: i32, j: i32, k: i32, bins: i32): i32 {
  return (i + j * <i32>(0.7548776662 * bins) + k * <i32>(0.569840291 * bins)) & (bins - 1);
}

function cubeOf(x: f64, radius: f64, bins: i32): i32 {
  const cube = floor(x / radius);
  return <i32>(cube - bins * floor(cube / bins));
}

/** Counts or, given `entries`, files atom i and its images. `range` has room for nine integers. */
function fileAtom(
  i: i32,
  sites: usize,
  shift: usize,
  frame: usize,
  radius: f64,
  bins: i32,
  start: usize,
  range: usize,
  home: usize,
  entries: usize,
): void {
  for (let axis = 0; axis < 3; axis++) {
    const reach = get(frame, 18 + axis);
    const fraction = times(frame, 3 + axis, get(shift, 0), get(shift, 1), get(shift, 2));
    const own = reach < 0 ? integer(sites, 3 * i + axis) : -(<i32>floor(fraction));
    setInteger(range, axis, own);
    setInteger(range, 3 + axis, reach < 0 ? own : own + <i32>ceil(floor(fraction) - fraction - reach));
    setInteger(range, 6 + axis, reach < 0 ? own : own + <i32>floor(floor(fraction) - fraction + reach + 1));
  }
  for (let a = integer(range, 3); a <= integer(range, 6); a++) {
    for (let b = integer(range, 4); b <= integer(range, 7); b++) {
      for (let c = integer(range, 5); c <= integer(range, 8); c++) {
        const x = times(frame, 0, a, b, c) + get(shift, 0);
        const y = times(frame, 1, a, b, c) + get(shift, 1);
        const z = times(frame, 2, a, b, c) + get(shift, 2);
        const bin = binOf(cubeOf(x, radius, bins), cubeOf(y, radius, bins), cubeOf(z, radius, bins), bins);
        const counter = bin + (entries ? 1 : 2);
        const slot = integer(start, counter);
        setInteger(start, counter, slot + 1);
        if (!entries) continue;
        const entry = entries + <usize>slot * ENTRY;
        set(entry, 0, x);
        set(entry, 1, y);
        set(entry, 2, z);
        setInteger(entry, 6, i);
        setInteger(entry, 7, a);
        setInteger(entry, 8, b);
        setInteger(entry, 9, c);
        if (a == integer(range, 0) && b == integer(range, 1) && c == integer(range, 2))
          setInteger(home, i, slot);
      }
    }
  }
}

/**
 * Without `entries` it returns their number. A second call then fills them, so that bin b holds those from `start[b]`
 * up to `start[b + 1]`, and `home` has each atom's own.
 */
export function sort(
  count: i32,
  sites: usize,
  shifts: usize,
  frame: usize,
  radius: f64,
  bins: i32,
  start: usize,
  range: usize,
  home: usize,
  entries: usize,
): i32 {
  for (let i = 0; i < count; i++)
    fileAtom(i, sites, shifts + <usize>i * 24, frame, radius, bins, start, range, home, entries);
  for (let bin = 2; !entries && bin <= bins + 1; bin++)
    setInteger(start, bin, integer(start, bin) + integer(start, bin - 1));
  return integer(start, bins + 1);
}

/** The number of an integer vector among the `distinct`, whose first integer counts them, or −1 if the `slots` of their hash table run short. */
function numberOf(a: i32, b: i32, c: i32, distinct: usize, table: usize, slots: i32): i32 {
  let slot = (a * 7411 + b * 1291 + c * 53) & (slots - 1);
  for (let n: i32; (n = integer(table, slot)) > 0; slot = (slot + 1) & (slots - 1)) {
    const known = distinct + <usize>n * 12;
    if (integer(known, 0) == a && integer(known, 1) == b && integer(known, 2) == c) return n - 1;
  }
  const count = integer(distinct, 0) + 1;
  if (2 * count >= slots) return -1;
  setInteger(distinct, 0, count);
  setInteger(table, slot, count);
  setInteger(distinct, 3 * count, a);
  setInteger(distinct, 3 * count + 1, b);
  setInteger(distinct, 3 * count + 2, c);
  return count - 1;
}

/**
 * Lists the neighbours of the atom of entry `own`, up to one more than `most`, and returns their number, or −1 as
 * {@link numberOf} does. With `active`, it leaves out the pairs that another active atom lists.
 */
export function neighbours(
  own: i32,
  entries: usize,
  start: usize,
  bins: i32,
  radius: f64,
  active: usize,
  distinct: usize,
  table: usize,
  slots: i32,
  most: i32,
  others: usize,
  offsets: usize,
): i32 {
  const home = entries + <usize>own * ENTRY;
  const xy = v128.load(home);
  const z = get(home, 2);
  const i = integer(home, 6);
  const centre = binOf(
    cubeOf(get(home, 0), radius, bins),
    cubeOf(get(home, 1), radius, bins),
    cubeOf(z, radius, bins),
    bins,
  );
  let near = 0;
  for (let code = 0; code < 27; code++) {
    const bin = (centre + binOf((code % 3) - 1, ((code / 3) % 3) - 1, code / 9 - 1, bins)) & (bins - 1);
    const end = entries + <usize>integer(start, bin + 1) * ENTRY;
    for (
      let entry = entries + <usize>integer(start, bin) * ENTRY;
      entry < end && near <= most;
      entry += ENTRY
    ) {
      const dxy = f64x2.sub(v128.load(entry), xy);
      const squares = f64x2.mul(dxy, dxy);
      const dz = get(entry, 2) - z;
      // The entry is noted in any case, and kept by moving on: a branch here would often be mispredicted.
      setInteger(others, near, <i32>entry);
      near += <i32>(
        !(f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1) + dz * dz >= radius * radius)
      );
    }
  }
  if (near > most) return near;
  let found = 0;
  for (let k = 0; k < near; k++) {
    const entry = <usize>integer(others, k);
    const j = integer(entry, 6);
    if (entry == home || (active && j < i && get(active, j) != 0)) continue;
    const a = integer(entry, 7) - integer(home, 7);
    const b = integer(entry, 8) - integer(home, 8);
    const c = integer(entry, 9) - integer(home, 9);
    if (active && j == i && (a ? a : b ? b : c) < 0) continue;
    const offset = numberOf(a, b, c, distinct, table, slots);
    if (offset < 0) return -1;
    setInteger(others, found, j);
    setInteger(offsets, found++, offset);
  }
  return found;
}
