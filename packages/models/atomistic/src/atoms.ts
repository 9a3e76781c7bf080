import type { Matrix3 } from "@optatc/core";

/**
 * Atoms before they are displaced. Atom i sits at `cell` · `sites[i]` + `shifts[i]`. A bond is formed from
 * the difference of the integer sites and that of the small shifts, so no digits are lost far from the origin.
 */
export interface Atoms {
  /** Takes integer coordinates to positions. */
  readonly cell: Matrix3;
  /** Three integers for each atom. */
  readonly sites: Int32Array;
  /** Three numbers for each atom. */
  readonly shifts: Float64Array;
  /** An index into the potential's species for each atom. */
  readonly species: Int32Array;
  /** For each column of `cell`, whether the atoms repeat along it. */
  readonly periodic: readonly boolean[];
  /** For a potential with `shells`: neighbours are, for ever, those within `radius` once `metric` is applied. */
  readonly fixedStencil?: { readonly metric: Matrix3; readonly radius: number };
}

/** The position of every atom: x, y, z for each. */
export function positionsOf({ cell, sites, shifts }: Pick<Atoms, "cell" | "sites" | "shifts">): Float64Array {
  return shifts.map((shift, k) => {
    const row = cell[k % 3];
    const at = k - (k % 3);
    return row[0] * sites[at] + row[1] * sites[at + 1] + row[2] * sites[at + 2] + shift;
  });
}
