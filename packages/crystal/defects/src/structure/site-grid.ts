import type { Vector3 } from "@optatc/core";
import type { Lattice, SiteId } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { nearestSites } from "../point/nearby.js";

/** Sites are linked to this many neighbours in two and three dimensions, and to the rest of the last one's shell. */
const LINKS = { 2: 6, 3: 12 };
/** A shell that c/a or relaxed shifts have split is still one shell within this ratio. */
const SHELL_WIDTH = 1.08;

/** A basis of the same integer lattice in which vector k is zero before its entry k, by Euclid's algorithm. */
function triangular(periods: readonly Vector3[]): Vector3[] {
  const rows = [0, 1, 2].map((k) => periods[k] ?? vec.from([0, 1, 2].map((axis) => Number(axis === k))));
  for (let k = 0; k < 3; k++) {
    for (let other = k + 1; other < 3; other++)
      while (rows[other][k] !== 0)
        [rows[k], rows[other]] = [
          rows[other],
          vec.add(rows[k], rows[other], -Math.round(rows[k][k] / rows[other][k])),
        ];
    if (rows[k][k] < 0) rows[k] = vec.scale(rows[k], -1);
  }
  return rows;
}

/** Numbers the sites of a periodic block of the lattice from zero, with no gaps. */
export class SiteGrid {
  /** The number of sites. */
  readonly count: number;
  /** For each site of the motif, the steps to its neighbours: a difference of cells, and a number in the motif. */
  readonly links: readonly (readonly SiteId[])[];
  private readonly rows: Float64Array;
  private readonly size: number;

  /** `periods` are in integer coordinates. */
  constructor(lattice: Lattice, periods: readonly Vector3[]) {
    const motif = lattice.motif ?? [vec.zero];
    this.rows = Float64Array.from(triangular(periods).flat());
    this.size = motif.length;
    this.count = this.size * this.rows[0] * this.rows[4] * this.rows[8];
    const links = LINKS[lattice.basis.length === 3 ? 3 : 2];
    this.links = motif.map((atom) =>
      nearestSites(lattice, atom, links + 1, SHELL_WIDTH)
        .slice(1)
        .map(({ site }) => site),
    );
  }

  /** The number of a site, which its periodic images share. */
  numberOf(i: number, j: number, k: number, index: number): number {
    const { rows } = this;
    const first = Math.floor(i / rows[0]);
    const row = j - first * rows[1];
    const second = Math.floor(row / rows[4]);
    const column = k - first * rows[2] - second * rows[5];
    const third = Math.floor(column / rows[8]);
    const cell =
      ((i - first * rows[0]) * rows[4] + row - second * rows[4]) * rows[8] + column - third * rows[8];
    return cell * this.size + index;
  }

  /** One image of the site with a number. */
  siteOf(number: number): SiteId {
    const { rows, size } = this;
    const cell = Math.floor(number / size);
    const row = Math.floor(cell / rows[8]);
    return { cell: [Math.floor(row / rows[4]), row % rows[4], cell % rows[8]], index: number % size };
  }

  /** Calls `visit` with the number of each neighbour of a site, and the step that leads there. */
  eachNeighbour({ cell: [i, j, k], index }: SiteId, visit: (number: number, step: SiteId) => void): void {
    for (const step of this.links[index])
      visit(this.numberOf(i + step.cell[0], j + step.cell[1], k + step.cell[2], step.index), step);
  }
}
