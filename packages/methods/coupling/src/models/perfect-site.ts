import { motifOf, perfectSite, type Crystal } from "@optatc/lattice";

/** The energy of the marked sites of some cells of the perfect crystal, given cell by cell. */
export function perfectEnergy(crystal: Crystal, marked: Uint8Array): number {
  const counts = motifOf(crystal).map(() => 0);
  marked.forEach((mark, site) => (counts[site % counts.length] += mark));
  return counts.reduce((sum, count, m) => {
    const site = perfectSite(crystal, m);
    return sum + count * crystal.potential.evaluate(site, new Float64Array(site.bonds.length));
  }, 0);
}
