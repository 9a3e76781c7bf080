import type { Vector3 } from "@optatc/core";
import type { Lattice } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { Locator } from "./locator.js";
import type { Registration } from "./register.js";
import { SiteGrid } from "./site-grid.js";

/** The depth of a site that lies outside a cluster. */
export const OUTSIDE = 0;
/** Sites this many links from the outside, or fewer, are a cluster's surface, where atoms relax and go missing. */
export const SURFACE = 1;
/** The depth of every site further in than is ever asked. */
const DEEP = SURFACE + 2;
/** A cluster's box may have this many sites for each atom, beyond a fixed allowance. A long rod askew needs tens. */
const SITES_PER_ATOM = 20;
const SPARE_SITES = 2e7;
/** The median length of a vector of three standard normal numbers; that of two is within a quarter of it. */
const MEDIAN_LENGTH = 1.538;

/** Which atoms are nearest to each site of a structure. */
export interface Occupancy {
  /** The sites. A cluster's are those of a box around it. */
  readonly grid: SiteGrid;
  /** For each site, one of its atoms, or −1. */
  readonly first: Int32Array;
  /** For each atom, another of the same site, or −1. */
  readonly next: Int32Array;
  /** For each atom, its undeformed position relative to its site. */
  readonly shifts: Float64Array;
  /** For each atom, the length of that in spacings. */
  readonly distances: Float64Array;
  /** The standard deviation of an undisturbed atom's coordinate, in spacings. */
  readonly noise: number;
  /** For each site, the number of links to the outside, counted a little beyond the {@link SURFACE}. */
  readonly depths: Uint8Array;
}

/** Periods so long that a cluster's images leave an empty layer between them. */
function boxAround(cells: Float64Array, dimension: number): Vector3[] {
  return Array.from({ length: dimension }, (_, axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (let k = axis; k < cells.length; k += 3) {
      low = Math.min(low, cells[k]);
      high = Math.max(high, cells[k]);
    }
    return vec.from([0, 1, 2].map((k) => (k === axis ? high - low + 4 : 0)));
  });
}

/** The depth of each site. The outside is all the empty sites that are joined to `start`. */
function depthsFrom(start: number, grid: SiteGrid, first: Int32Array): Uint8Array {
  const depths = new Uint8Array(grid.count).fill(DEEP);
  const queue = new Int32Array(grid.count);
  let end = 0;
  const reach = (site: number, depth: number): void => {
    depths[site] = depth;
    queue[end++] = site;
  };
  const spread = (site: number): void => {
    if (depths[site] === DEEP && first[site] < 0) reach(site, OUTSIDE);
  };
  reach(start, OUTSIDE);
  for (let k = 0; k < end; k++) grid.eachNeighbour(grid.siteOf(queue[k]), spread);
  for (let depth = 1; depth < DEEP; depth++) {
    for (let site = 0; site < grid.count; site++) {
      if (depths[site] !== DEEP) continue;
      grid.eachNeighbour(grid.siteOf(site), (other) => {
        if (depths[other] === depth - 1) depths[site] = depth;
      });
    }
  }
  return depths;
}

/** Gives every atom to its nearest site. Nothing comes back if the atoms are scattered over far more sites than they fill. */
export function occupancyOf(
  lattice: Lattice,
  { positions, map, periods = [] }: Registration,
): Occupancy | undefined {
  const count = positions.length / 3;
  const locator = new Locator(lattice, map);
  const [cells, shifts] = [new Float64Array(3 * count), new Float64Array(3 * count)];
  const indices = new Int32Array(count);
  const distances = new Float64Array(count);
  let front = 0;
  for (let atom = 0; atom < count; atom++) {
    distances[atom] = locator.nearest(positions, atom);
    indices[atom] = locator.index;
    for (let k = 0; k < 3; k++) {
      cells[3 * atom + k] = locator.cell[k];
      shifts[3 * atom + k] = locator.shift[k];
    }
    front = Math.max(front, locator.cell[0]);
  }
  const grid = new SiteGrid(lattice, periods.length > 0 ? periods : boxAround(cells, lattice.basis.length));
  if (!(grid.count > 0 && grid.count < SITES_PER_ATOM * count + SPARE_SITES)) return undefined;
  const first = new Int32Array(grid.count).fill(-1);
  const next = new Int32Array(count);
  for (let atom = 0; atom < count; atom++) {
    const site = grid.numberOf(cells[3 * atom], cells[3 * atom + 1], cells[3 * atom + 2], indices[atom]);
    next[atom] = first[site];
    first[site] = atom;
  }
  const depths =
    periods.length > 0
      ? new Uint8Array(grid.count).fill(DEEP)
      : depthsFrom(grid.numberOf(front + 2, 0, 0, 0), grid, first);
  const noise = distances.toSorted()[count >> 1] / MEDIAN_LENGTH;
  return { grid, first, next, shifts, distances, noise, depths };
}
