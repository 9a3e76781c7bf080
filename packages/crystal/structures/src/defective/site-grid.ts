import type { Vector3 } from "@optatc/core";
import { Grid, nearestSites, type Lattice, type SiteId } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";

/** Sites are linked to this many neighbours in two and three dimensions, and to the rest of the last one's shell. */
const LINKS = { 2: 6, 3: 12 };
/** A shell that c/a or relaxed shifts have split is still one shell within this ratio. */
const SHELL_WIDTH = 1.08;

/** Numbers the sites of a periodic block of the lattice from zero, with no gaps. */
export class SiteGrid {
  /** The number of sites. */
  readonly count: number;
  /** For each site of the motif, the steps to its neighbours: a difference of cells, and a number in the motif. */
  readonly links: readonly (readonly SiteId[])[];
  private readonly cells: Grid;
  private readonly size: number;

  /** `periods` are in integer coordinates. */
  constructor(lattice: Lattice, periods: readonly Vector3[]) {
    const motif = lattice.motif ?? [vec.zero];
    this.cells = new Grid(mat.transpose(mat.from(periods)));
    this.size = motif.length;
    this.count = this.size * this.cells.size;
    const links = LINKS[lattice.basis.length === 3 ? 3 : 2];
    this.links = motif.map((atom) =>
      nearestSites(lattice, atom, links + 1, SHELL_WIDTH)
        .slice(1)
        .map(({ site }) => site),
    );
  }

  /** The number of a site, which its periodic images share. */
  numberOf(i: number, j: number, k: number, index: number): number {
    return this.cells.indexOf(i, j, k) * this.size + index;
  }

  /** One image of the site with a number. */
  siteOf(number: number): SiteId {
    return { cell: this.cells.cellAt(Math.floor(number / this.size)), index: number % this.size };
  }

  /** Calls `visit` with the number of each neighbour of a site, and the step that leads there. */
  eachNeighbour({ cell: [i, j, k], index }: SiteId, visit: (number: number, step: SiteId) => void): void {
    for (const step of this.links[index])
      visit(this.numberOf(i + step.cell[0], j + step.cell[1], k + step.cell[2], step.index), step);
  }
}
