import { engineOf } from "@optatc/atomistic";
import { unlessRefused, type SitePotential } from "@optatc/core";
import { densityOf } from "@optatc/cauchy-born";
import { createLattice, type Crystal, type LatticeOptions } from "@optatc/lattice";
import { stressFreeSize } from "./lattice-constant.js";
import { relaxCell } from "./relax-cell.js";

/** All of a crystal but its lattice. */
export type Contents = Omit<Crystal, "lattice">;

/** The strains that change hcp's a and its c. */
const BASAL = [1, 0, 0, 0, 1, 0, 0, 0, 0];
const AXIAL = [0, 0, 0, 0, 0, 0, 0, 0, 1];

/** The structures that an element is tried in. Of two with the same energy, the earlier counts as the lower. */
export const COMMON = ["fcc", "bcc", "hcp", "diamond", "sc"];
/** Energies that differ by less than this fraction are the same, as those of fcc and hcp are at short range. */
const SAME_ENERGY = 1e-8;

/** The undeformed crystal of a named lattice or a basis, with the stress-free value of each constant that is not given. */
export function stressFree(contents: Contents, options: Omit<LatticeOptions, "deformation">): Crystal {
  const unit = createLattice({ ...options, a: 1, c: undefined });
  const a = options.a ?? stressFreeSize({ ...contents, lattice: unit }).a;
  const crystal = { ...contents, lattice: createLattice({ ...options, a }) };
  const strains = [...(options.a === undefined ? [BASAL] : []), ...(options.c === undefined ? [AXIAL] : [])];
  if (unit.c === undefined || strains.length === 0) return crystal;
  const { lattice } = relaxCell(crystal, strains);
  return {
    ...contents,
    lattice: createLattice({ ...options, a: options.a ?? lattice.a, c: options.c ?? lattice.c }),
  };
}

/** An element in one structure. */
export interface RankedStructure {
  /** The stress-free crystal. It may be unstable. */
  readonly crystal: Crystal;
  /** Its energy per atom. */
  readonly energy: number;
}

/** An element's stress-free crystals among fcc, bcc, hcp, diamond and sc, lowest in energy first. It takes primitive cells only. */
export function rankStructures(potential: SitePotential, species: number): RankedStructure[] {
  // A structure without a stress-free cell drops out.
  const ranked = COMMON.flatMap(
    (lattice) =>
      unlessRefused(() => {
        const crystal = stressFree({ potential, species }, { lattice });
        return { crystal, energy: densityOf(crystal).energyPerAtom };
      }) ?? [],
  );
  const same = Math.max(SAME_ENERGY * Math.abs(ranked[0]?.energy ?? 0), engineOf(potential).noise / 10);
  return ranked.sort((p, q) => (Math.abs(p.energy - q.energy) <= same ? 0 : p.energy - q.energy));
}
