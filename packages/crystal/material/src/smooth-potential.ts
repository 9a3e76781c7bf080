import type { Site, SitePotential } from "@optatc/core";
import { motifOf, stencil, type Crystal } from "@optatc/lattice";

/** A potential is shown the neighbours up to this fraction past its cutoff. */
const MARGIN = 0.02;

/** The potential that a crystal should use in place of its own, whose tables are rough for it. Nothing if they are smooth. */
export function smoothPotential(crystal: Crystal): SitePotential | undefined {
  const { potential } = crystal;
  if (!potential.smoothed || potential.shells !== undefined) return undefined;
  const sites = motifOf(crystal).map(({ species }, m, motif): Site => {
    const bonds = stencil(crystal, MARGIN, m);
    return {
      species,
      count: bonds.length,
      bonds: Float64Array.from(bonds.flatMap(({ vector }) => vector)),
      neighbourSpecies: Int32Array.from(bonds, ({ to }) => motif[to].species),
    };
  });
  return potential.smoothed(sites);
}

/** How much the repair of a crystal's tables can change the energy of one point defect. Zero without a repair. */
export function repairError({ potential }: Crystal): number {
  return potential.roughness?.reduce((sum, { energyError }) => sum + energyError, 0) ?? 0;
}
