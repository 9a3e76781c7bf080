import type { CrystalHint, SitePotential } from "@optatc/core";

/** A lattice constant this close to an energy minimum counts as the crystal's own. */
const NEAR = 0.03;
/** The check is skipped for a lattice constant so small that the cutoff spans more cells than this. */
const MAX_CELLS = 5;

function cubicEnergy(potential: SitePotential, species: number, lattice: "fcc" | "bcc", a: number): number {
  const extent = Math.floor((2 * potential.cutoff) / a);
  const bonds: number[] = [];
  for (let i = -extent; i <= extent; i++)
    for (let j = -extent; j <= extent; j++)
      for (let k = -extent; k <= extent; k++) {
        const onLattice = lattice === "fcc" ? (i + j + k) % 2 === 0 : (i + j) % 2 === 0 && (j + k) % 2 === 0;
        const distance = (a / 2) * Math.sqrt(i * i + j * j + k * k);
        if (onLattice && distance > 0 && distance < potential.cutoff)
          bonds.push((a * i) / 2, (a * j) / 2, (a * k) / 2);
      }
  const count = bonds.length / 3;
  const site = {
    species,
    count,
    bonds: Float64Array.from(bonds),
    neighbourSpecies: new Int32Array(count).fill(species),
  };
  return potential.evaluate(site, new Float64Array(bonds.length));
}

/**
 * Swaps fcc and bcc in a file's hint if its lattice constant is the equilibrium of the other one alone. LAMMPS never
 * reads the name, so wrong ones get published: its own `Ni.adp` says bcc. A hint without a name gets one in the same way.
 */
export function correctedHint(potential: SitePotential, species: number, hint: CrystalHint): CrystalHint {
  const { lattice, a } = hint;
  if (
    (lattice !== undefined && lattice !== "fcc" && lattice !== "bcc") ||
    a === undefined ||
    potential.cutoff > MAX_CELLS * a
  )
    return hint;
  const probe = (name: "fcc" | "bcc"): { energy: number; relaxed: boolean } => {
    const [below, energy, above] = [1 - 2 * NEAR, 1, 1 + 2 * NEAR].map((factor) =>
      cubicEnergy(potential, species, name, factor * a),
    );
    return { energy, relaxed: energy < below && energy < above };
  };
  if (lattice === undefined) {
    const fitting = (["fcc", "bcc"] as const).filter((name) => probe(name).relaxed);
    return fitting.length === 1 ? { ...hint, lattice: fitting[0] } : hint;
  }
  const stated = probe(lattice);
  if (stated.relaxed) return hint;
  const name = lattice === "fcc" ? "bcc" : "fcc";
  const other = probe(name);
  return other.relaxed && other.energy < stated.energy ? { ...hint, lattice: name } : hint;
}
