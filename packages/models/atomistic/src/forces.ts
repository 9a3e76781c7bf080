import { InputError, type Configuration, type SitePotential } from "@optatc/core";
import { completeCell, type Atoms } from "./atoms.js";
import { engineOf } from "./engine.js";
import { Neighbours } from "./neighbours.js";

/** Coordinates beyond this many cutoffs leave too few digits for a bond. */
const FARTHEST = 1e8;

function refuseCoincidence(atoms: Atoms, cutoff: number): void {
  const active = new Float64Array(atoms.species.length).fill(1);
  const { start, others } = new Neighbours(atoms, 1e-6 * cutoff, active, true).at(atoms.shifts);
  if (others.length === 0) return;
  const first = start.findIndex((end) => end > 0);
  throw new InputError(`Atoms ${first} and ${others[0] + 1} are on one spot. Remove or move one of them.`);
}

/** The energy of a configuration and the force on each atom. */
export function computeForces(
  potential: SitePotential,
  configuration: Configuration,
): { energy: number; forces: Float64Array; warnings: string[] } {
  const { positions, species, cell = [], periodic = cell.map(() => true) } = configuration;
  if (potential.shells !== undefined) {
    throw new InputError(
      `${potential.name} counts lattice shells, which a configuration lacks. Give it a cutoff instead.`,
    );
  }
  if (positions.length !== 3 * species.length)
    throw new InputError("Give three coordinates and one species for each atom.");
  const far = positions.findIndex((value) => !(Math.abs(value) < FARTHEST * potential.cutoff));
  if (far >= 0)
    throw new InputError(
      `Atom ${Math.floor(far / 3) + 1} has the coordinate ${positions[far]}. Move it near the origin.`,
    );
  const kinds = potential.species?.length ?? 1;
  const unknown = species.findIndex((kind) => kind < 0 || kind >= kinds);
  if (unknown >= 0)
    throw new InputError(`Atom ${unknown + 1} has species ${species[unknown]}. Use 0 to ${kinds - 1}.`);
  if (species.length === 0) return { energy: 0, forces: new Float64Array(0), warnings: [] };
  const sites = new Int32Array(positions.length);
  const atoms = { cell: completeCell(cell, periodic), sites, shifts: positions, species, periodic };
  refuseCoincidence(atoms, potential.cutoff);
  const session = engineOf(potential).open(configuration);
  try {
    const { energy, forces, warnings = [] } = session.evaluate(positions);
    if (!Number.isFinite(forces.reduce((sum, force) => sum + force, energy))) {
      throw new InputError(
        `${potential.name} gives no finite energy for this configuration. Look for atoms that nearly touch.`,
      );
    }
    return { energy, forces, warnings: [...warnings] };
  } finally {
    session.dispose();
  }
}
