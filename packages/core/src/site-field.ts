/** A solution's displacement less its far field, by the sites of the lattice, so that any method can read it at any size or strain. */
export interface SiteField {
  /** Writes the displacement of site m of a cell to `out`: zero beyond what was solved. Returns false if the site is vacant. */
  valueAt(i: number, j: number, k: number, out: Float64Array, m?: number): boolean;
  /** The displacement of atom number `index` among the added ones that share a site. */
  extra(index: number): ArrayLike<number> | undefined;
}
