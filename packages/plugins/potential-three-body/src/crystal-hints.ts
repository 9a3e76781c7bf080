import { elementHint, type CrystalHint, type SitePotential } from "@optatc/core";

/** The elements that these potentials were made to hold in the diamond structure. */
const DIAMOND_FORMERS = ["C", "Si", "Ge", "Sn"];

/** The bonds of an atom in the diamond structure, in quarters of the lattice constant. */
const TETRAHEDRON = Float64Array.of(1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1);
/** The bond lengths tried between a third of the cutoff and the cutoff. A hint need only be good to a few per cent. */
const TRIALS = 100;

/** The lattice constant at which an atom with four like neighbours has least energy, if they bind it. */
function diamondConstant(potential: SitePotential, species: number): number | undefined {
  const neighbourSpecies = new Int32Array(4).fill(species);
  let best: number | undefined;
  let least = 0;
  for (let trial = 0; trial < TRIALS; trial++) {
    const quarter = (potential.cutoff * (1 + (2 * trial) / TRIALS)) / (3 * Math.sqrt(3));
    const bonds = TETRAHEDRON.map((sign) => sign * quarter);
    const energy = potential.evaluate({ species, count: 4, bonds, neighbourSpecies }, new Float64Array(12));
    if (energy < least) [best, least] = [4 * quarter, energy];
  }
  return best;
}

/**
 * Adds a hint for each species. The files name no lattice, so only carbon, silicon, germanium and tin get one, also
 * under names such as `Si(B)`. `isPure` tells whether the file has parameters for a species alone.
 */
export function withCrystalHints(
  potential: SitePotential,
  isPure: (species: number) => boolean,
): SitePotential {
  const crystals = potential.species?.map((element, species): CrystalHint => {
    const symbol = /^\p{L}*/u.exec(element)?.[0] ?? "";
    const mass = DIAMOND_FORMERS.includes(symbol) ? elementHint(symbol).mass : undefined;
    const a = mass && isPure(species) && diamondConstant(potential, species);
    return a ? { lattice: "diamond", a, mass } : {};
  });
  return { ...potential, crystals };
}
