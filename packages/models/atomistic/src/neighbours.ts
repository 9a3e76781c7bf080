import { InputError } from "@optatc/core";
import { enlarged, mat, vec } from "@optatc/linalg";
import { SiteIndex } from "@optatc/lattice";
import { positionsOf, type Atoms } from "./atoms.js";
import { binAtoms, type Bins } from "./bins.js";

/** The lists reach this fraction beyond the cutoff, and last until some atom has moved half as far. */
const SKIN = 0.12;
/** The most neighbours of one atom. */
const MAX_NEIGHBOURS = 5000;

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

/** The up to 27 cubes around each cube, 27 places for each, ended by −1. */
function adjacentCubes({ cubes }: Bins): Int32Array {
  const adjacent = new Int32Array(28 * cubes.count).fill(-1);
  for (let cube = 0; cube < cubes.count; cube++) {
    const [i, j, k] = vec.at(cubes.coordinates, cube);
    for (let code = 0, next = 28 * cube; code < 27; code++) {
      const other = cubes.find(
        (i + (code % 3) - 1) | 0,
        (j + (((code / 3) | 0) % 3) - 1) | 0,
        (k + ((code / 9) | 0) - 1) | 0,
      );
      if (other >= 0) adjacent[next++] = other;
    }
  }
  return adjacent;
}

function search(
  atoms: Atoms,
  bins: Bins,
  radius: number,
  active: Float64Array,
  half: boolean,
): NeighbourList {
  const count = atoms.species.length;
  const { positions, sites, atom } = bins;
  const adjacent = adjacentCubes(bins);
  const distinct = new SiteIndex();
  const start = new Int32Array(count + 1);
  let others: Int32Array = new Int32Array(16 * count + 2 * MAX_NEIGHBOURS);
  let offsets: Int32Array = new Int32Array(others.length);
  let size = 0;
  for (let i = 0; i < count; start[++i] = size) {
    if (active[i] === 0) continue;
    if (size + MAX_NEIGHBOURS >= others.length) {
      others = enlarged(others, new Int32Array(2 * size));
      offsets = enlarged(offsets, new Int32Array(2 * size));
    }
    const home = 3 * bins.home[i];
    const [x, y, z] = vec.at(positions, bins.home[i]);
    for (let slot = 28 * bins.homeCube[i]; adjacent[slot] >= 0; slot++) {
      for (
        let entry = bins.start[adjacent[slot]], end = bins.start[adjacent[slot] + 1];
        entry < end;
        entry++
      ) {
        const dx = positions[3 * entry] - x;
        const dy = positions[3 * entry + 1] - y;
        const dz = positions[3 * entry + 2] - z;
        if (dx * dx + dy * dy + dz * dz >= radius * radius || 3 * entry === home) continue;
        const j = atom[entry];
        if (half && j < i && active[j] !== 0) continue;
        const a = sites[3 * entry] - sites[home];
        const b = sites[3 * entry + 1] - sites[home + 1];
        const c = sites[3 * entry + 2] - sites[home + 2];
        if (half && j === i && (a || b || c) < 0) continue;
        others[size] = j;
        offsets[size++] = distinct.add(a, b, c);
      }
    }
    if (size - start[i] > MAX_NEIGHBOURS) {
      throw new InputError(
        `Atom ${i + 1} has over ${MAX_NEIGHBOURS} neighbours. Check the unit of length and the cutoff.`,
      );
    }
  }
  const shifts = new Float64Array(3 * distinct.count);
  const vectors = positionsOf({ cell: atoms.cell, sites: distinct.coordinates, shifts });
  return { start, others: others.subarray(0, size), offsets: offsets.subarray(0, size), vectors };
}

/** Keeps a neighbour list valid as the atoms move. */
export class Neighbours {
  private readonly atoms: Atoms;
  private readonly cutoff: number;
  private readonly active: Float64Array;
  private readonly half: boolean;
  private list?: NeighbourList;
  private builtAt: Float64Array = new Float64Array(0);

  /**
   * @param active - Atoms with a zero here need no neighbours of their own.
   * @param half - List each pair once rather than under both atoms.
   */
  constructor(atoms: Atoms, cutoff: number, active: Float64Array, half: boolean) {
    this.atoms = atoms;
    this.cutoff = cutoff;
    this.active = active;
    this.half = half;
  }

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
    return (this.list = search(
      atoms,
      binAtoms(atoms, cell, this.builtAt, radius),
      radius,
      this.active,
      this.half,
    ));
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
