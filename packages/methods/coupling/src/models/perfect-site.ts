import type { Site } from "@optatc/core";
import { motifOf, stencil, type Bond, type Crystal } from "@optatc/lattice";

/** Site m of the perfect crystal as a potential sees it, and its bonds. */
export function perfectSite(crystal: Crystal, m: number): { site: Site; bonds: Bond[] } {
  const [motif, bonds] = [motifOf(crystal), stencil(crystal, 0, m)];
  const site = {
    species: motif[m].species,
    count: bonds.length,
    bonds: Float64Array.from(bonds.flatMap((bond) => bond.vector)),
    neighbourSpecies: Int32Array.from(bonds, (bond) => motif[bond.to].species),
  };
  return { site, bonds };
}

/** The energy of the marked sites of some cells of the perfect crystal, given cell by cell. */
export function perfectEnergy(crystal: Crystal, marked: Uint8Array): number {
  const counts = motifOf(crystal).map(() => 0);
  marked.forEach((mark, site) => (counts[site % counts.length] += mark));
  return counts.reduce((sum, count, m) => {
    const { site } = perfectSite(crystal, m);
    return sum + count * crystal.potential.evaluate(site, new Float64Array(site.bonds.length));
  }, 0);
}
