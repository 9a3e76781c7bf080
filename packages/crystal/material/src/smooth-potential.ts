import type { SitePotential } from "@optatc/core";
import { deformedCell, motifOf, perfectSite, stencil, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";

/** A potential is shown the neighbours up to this fraction past its cutoff. */
const MARGIN = 0.02;

/** The potential that a crystal should use in place of its own, whose tables are rough for it. Nothing if they are smooth. */
export function smoothPotential(crystal: Crystal): SitePotential | undefined {
  const { potential } = crystal;
  if (!potential.smoothed || potential.shells !== undefined) return undefined;
  return potential.smoothed(
    motifOf(crystal).map((_, m) => perfectSite(crystal, m, stencil(crystal, MARGIN, m))),
  );
}

/**
 * A crystal of repaired tables, which remembers the one of the tables as `given` if smoothing was the only repair.
 * Across a jump the energy of the given tables has no limit to compare with.
 */
export function withUnsmoothed(crystal: Crystal, given: Crystal): Crystal {
  const repairs = crystal.potential.roughness?.filter(({ repaired }) => repaired) ?? [];
  if (repairs.length === 0 || repairs.some(({ kind }) => kind !== "noise")) return crystal;
  const [own, other] = [crystal, given].map(({ lattice }) => deformedCell(lattice));
  const map = mat.multiply(other, mat.inverse(own));
  // A cell from a file may have been reduced to other primitive vectors, and then only its size compares.
  const isSmall = map.every((row, i) => vec.norm(vec.sub(row, mat.identity[i])) < MARGIN);
  const scale = Math.abs(mat.determinant(map)) ** (1 / crystal.lattice.dimension);
  const stretch = isSmall ? map : mat.of((i, j) => scale * Number(i === j));
  return { ...crystal, unsmoothed: { potential: given.potential, stretch } };
}

/** How much the repair of a crystal's tables can change the energy of one point defect. Zero without a repair. */
export function repairError({ potential }: Crystal): number {
  return potential.roughness?.reduce((sum, { energyError }) => sum + energyError, 0) ?? 0;
}
