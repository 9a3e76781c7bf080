import { InputError, type Matrix3 } from "@optatc/core";
import { KernelModule, withArena } from "@optatc/kernels";
import { enlarged, mat, vec } from "@optatc/linalg";
import { positionsOf, type Atoms } from "./atoms.js";
import { binary, type Name } from "./generated/neighbours.js";

const kernels = new KernelModule<Name>(binary);

/** The lists reach this fraction beyond the cutoff, and last until some atom has moved half as far. */
const SKIN = 0.12;
/** The most neighbours of one atom. */
const MAX_NEIGHBOURS = 5000;
/** The most periodic images kept for one search. */
const MAX_IMAGES = 50_000_000;
/** Pairs leave the kernel's memory this many at a time, since a long list would crowd it. */
const BATCH = 2 ** 18;

/** The neighbours of some atoms. A bond is `vectors[offsets[k]]` plus the difference of shift and displacement. */
export interface NeighbourList {
  /** Atom i has the entries from `start[i]` up to `start[i + 1]`. */
  readonly start: Int32Array;
  /** The neighbour of each entry. */
  readonly others: Int32Array;
  /** The lattice vector of each entry, as an index into `vectors`. */
  readonly offsets: Int32Array;
  /** The distinct lattice vectors. */
  readonly vectors: Float64Array;
}

/** Lists the neighbours within `radius` of atoms at `shifts` from their sites in `cell`. `slots` is the room for distinct lattice vectors, twice over. */
function search(
  atoms: Atoms,
  cell: Matrix3,
  shifts: Float64Array,
  radius: number,
  active: Float64Array,
  half: boolean,
  slots = 4096,
): NeighbourList {
  const count = atoms.species.length;
  const inverse = mat.inverse(cell);
  const reach = inverse.map((row, axis) => (atoms.periodic[axis] ? radius * vec.norm(row) : -1));
  const images = reach.reduce((total, cells) => total * (1 + 2 * Math.max(0, cells)), count);
  if (!(images <= MAX_IMAGES))
    throw new InputError(
      "The periodic cell is far thinner than the potential's cutoff. Check its vectors and their unit.",
    );
  const list = withArena((arena) => {
    const bins = 2 ** Math.max(8, Math.ceil(Math.log2(images)));
    const [binStart, home, distinct, table] = [bins + 2, count, 1.5 * slots, slots].map((n) =>
      arena.integers(n),
    );
    const frame = arena.doubles([cell, inverse, reach].flat(2));
    const given = [
      count,
      arena.integers(atoms.sites),
      arena.doubles(shifts),
      frame,
      radius,
      bins,
      binStart,
      arena.integers(9),
      home,
    ];
    const entries = arena.doubles(5 * kernels.call("sort", ...given, 0));
    kernels.call("sort", ...given, entries);
    const [near, nearOffsets] = [0, 1].map(() => arena.integers(BATCH + 2 * MAX_NEIGHBOURS + 1));
    const [e, b, d, t, n, o] = [entries, binStart, distinct, table, near, nearOffsets].map(
      (array) => array.byteOffset,
    );
    const weights = half ? arena.doubles(active).byteOffset : 0;
    const { neighbours } = kernels.functions;
    const start = new Int32Array(count + 1);
    let [others, offsets]: Int32Array[] = [new Int32Array(0), new Int32Array(0)];
    for (let i = 0, filed = 0; i < count; i++) {
      const held = start[i] - filed;
      const found =
        active[i] === 0
          ? 0
          : neighbours(
              home[i],
              e,
              b,
              bins,
              radius,
              weights,
              d,
              t,
              slots,
              2 * MAX_NEIGHBOURS,
              n + 4 * held,
              o + 4 * held,
            );
      if (found < 0) return undefined;
      if (found > MAX_NEIGHBOURS)
        throw new InputError(
          `Atom ${i + 1} has over ${MAX_NEIGHBOURS} neighbours. Check the unit of length and the cutoff.`,
        );
      const size = (start[i + 1] = start[i] + found);
      if (size - filed < BATCH && i + 1 < count) continue;
      if (size > others.length)
        [others, offsets] = [others, offsets].map((old) =>
          enlarged(old, new Int32Array(i + 1 < count ? 2 * size : size)),
        );
      others.set(near.subarray(0, size - filed), filed);
      offsets.set(nearOffsets.subarray(0, size - filed), filed);
      filed = size;
    }
    const vectors = positionsOf({
      cell: atoms.cell,
      sites: distinct.subarray(3),
      shifts: new Float64Array(3 * distinct[0]),
    });
    return {
      start,
      others: others.subarray(0, start[count]),
      offsets: offsets.subarray(0, start[count]),
      vectors,
    };
  });
  return list ?? search(atoms, cell, shifts, radius, active, half, 8 * slots);
}

/** Keeps a neighbour list valid as the atoms move. */
export class Neighbours {
  private list?: NeighbourList;
  private builtAt: Float64Array = new Float64Array(0);

  /**
   * @param active - Atoms with a zero here need no neighbours of their own.
   * @param half - List each pair once rather than under both atoms.
   */
  constructor(
    private readonly atoms: Atoms,
    private readonly cutoff: number,
    private readonly active: Float64Array,
    private readonly half: boolean,
  ) {}

  /** The list for atoms at their sites plus `moved`. It is the same object until it has to be rebuilt. */
  at(moved: Float64Array): NeighbourList {
    const { atoms } = this;
    if (this.list && (atoms.fixedStencil || this.holds(moved))) return this.list;
    const radius = atoms.fixedStencil?.radius ?? (1 + SKIN) * this.cutoff;
    let cell = atoms.cell;
    this.builtAt = moved.slice();
    if (atoms.fixedStencil) {
      const { metric } = atoms.fixedStencil;
      cell = mat.multiply(metric, cell);
      this.builtAt = moved.map((_, k) => vec.dot(metric[k % 3], vec.at(atoms.shifts, (k / 3) | 0)));
    }
    return (this.list = search(atoms, cell, this.builtAt, radius, this.active, this.half));
  }

  private holds(moved: Float64Array): boolean {
    const { builtAt } = this;
    const limit = ((SKIN * this.cutoff) / 2) ** 2;
    for (let k = 0; k < moved.length; k += 3) {
      const dx = moved[k] - builtAt[k];
      const dy = moved[k + 1] - builtAt[k + 1];
      const dz = moved[k + 2] - builtAt[k + 2];
      if (dx * dx + dy * dy + dz * dz > limit) return false;
    }
    return true;
  }
}
