import type { ErrorTerm } from "@optatc/core";

/** The least error that is claimed for an energy, as a fraction of the energy per atom. The two methods agree to a tenth of it. */
const PRECISION = 1e-8;

/** What the rounding of sums and the lattice's Green's function leave in an energy, in a crystal with this energy per atom. */
export function roundingTerm(energyPerAtom: number): ErrorTerm {
  return { name: "rounding", size: PRECISION * Math.abs(energyPerAtom) };
}

/** What single precision leaves in the difference of two total energies of about this size, each with a bit lost in its sum. */
export function singlePrecision(totalEnergy: number): number {
  return 2 * 2 ** -23 * Math.abs(totalEnergy);
}
