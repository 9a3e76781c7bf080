import { InputError } from "@optatc/core";
import { isOpen, type Reference } from "@optatc/defects";
import { volumePerAtom } from "@optatc/lattice";
import { editedPoints, spreadOf } from "./defect-cell.js";
import { shapeOf, type Shape } from "./shape.js";

/** The largest cell: about 1 GB and a minute with an EAM potential. `cells` bounds the Fourier sums of a chain or a sheet. */
export const CELL_LIMITS = { sites: 150_000, cells: 400 } as const;

/**
 * By dimension, the gap between the defects and their images from which errors fall at their final rate, in units of
 * the side of an atom's volume. It is 4 cells of fcc, 5 of bcc and 3 of diamond.
 */
const TRUSTED_GAP = [24, 12, 5.9];
/** With a gap of fewer spacings, an atom's neighbour is also that of an image of the defect. */
const LEAST_GAP = 2.5;
/** No potential's forces matter beyond this many spacings, whatever its range. */
const FELT = 3;

/** The cells that a reference configuration may have. */
export class Sizes {
  private readonly spread: number;

  constructor(private readonly reference: Reference) {
    const { crystal, defects, centres } = reference;
    this.spread = spreadOf([...centres, ...editedPoints(crystal, defects)]);
  }

  /** The cell of a size. */
  shape(cells: number): Shape {
    return shapeOf(this.reference.crystal, cells);
  }

  /** Whether a size is within the limits. */
  fits(cells: number): boolean {
    return cells <= CELL_LIMITS.cells && this.shape(cells).sites <= CELL_LIMITS.sites;
  }

  /** The least size from `from` on that is wide enough, or else the first beyond the limits. */
  least(enough: (shape: Shape) => boolean, from = 1): number {
    let cells = from;
    while (this.fits(cells) && !enough(this.shape(cells))) cells++;
    return cells;
  }

  /** The least size whose error can be estimated. */
  get trusted(): number {
    return this.withGap(1);
  }

  /** The least size in which the gap to the defects' images is this share of that in the `trusted` size. */
  withGap(share: number): number {
    const { lattice, potential } = this.reference.crystal;
    const side = volumePerAtom(lattice) ** (1 / lattice.dimension);
    const gap = Math.max(
      TRUSTED_GAP[lattice.dimension - 1] * side,
      2 * Math.min(potential.cutoff, FELT * lattice.spacing),
    );
    return this.least(({ width }) => width >= this.spread + share * gap);
  }

  /** Refuses a size that cannot hold the defects, or is beyond the limits. */
  check(cells: number): void {
    if (!(Number.isInteger(cells) && cells > 0))
      throw new InputError(`method.cells is ${cells}. Give a whole number of conventional cells, such as 6.`);
    if (!this.fits(cells)) {
      throw new InputError(
        `method.cells is ${cells}, but a corrected cell has at most ${CELL_LIMITS.sites} sites and ${CELL_LIMITS.cells} cells each way. Give ${this.least(() => false) - 1} or fewer.`,
      );
    }
    const { spacing } = this.reference.crystal.lattice;
    const least = this.least(({ width }) => width >= this.spread + LEAST_GAP * spacing);
    if (cells < least) {
      throw new InputError(
        `method.cells is ${cells}, so the defects would touch their periodic images. Give ${least} or more, or ${this.trusted} or more for an error estimate.`,
      );
    }
  }
}

/** Why the corrected cell cannot solve a problem, in words that follow "it". Nothing if it can. */
export function misfitOf(reference: Reference): string | undefined {
  const { crystal, defects, loads, boundary } = reference;
  const { lattice } = crystal;
  if (boundary.radius < Infinity) return "has no boundary, so it cannot hold a finite body";
  if (!isOpen(reference) || lattice.basis.length > lattice.dimension)
    return "is periodic, so it cannot hold a dislocation";
  if (loads.length > 0) return "takes no load";
  if (defects.length === 0) return "needs a point defect";
  const sizes = new Sizes(reference);
  if (!sizes.fits(sizes.trusted + 1))
    return `would need over ${CELL_LIMITS.sites} sites or ${CELL_LIMITS.cells} cells each way for defects that lie so far apart`;
  return undefined;
}
