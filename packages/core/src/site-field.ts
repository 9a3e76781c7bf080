import type { Vector3 } from "./space.js";

/** A solution's displacement less its far field, by the sites of the lattice, so that any method can read it at any size or strain. */
export interface SiteField {
  /** Writes the displacement of site m of a cell to `out`: zero beyond what was solved. Returns false if the site is vacant. */
  valueAt(i: number, j: number, k: number, out: Float64Array, m?: number): boolean;
  /** The displacement of atom number `index` among the added ones that share a site. */
  extra(index: number): ArrayLike<number> | undefined;
}

/** Writes a start's displacement of site m of a cell to `out`. Returns false if it has none, as where its crystal has a smaller motif. */
export function readSite(start: SiteField, cell: Vector3, m: number, out: Float64Array): boolean {
  return start.valueAt(...cell, out, m) && out.every(Number.isFinite);
}
