import type { SitePotential } from "@optatc/core";
import { motifOf, perfectSite, stencil, type Crystal } from "@optatc/lattice";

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

/** How much the repair of a crystal's tables can change the energy of one point defect. Zero without a repair. */
export function repairError({ potential }: Crystal): number {
  return potential.roughness?.reduce((sum, { energyError }) => sum + energyError, 0) ?? 0;
}
