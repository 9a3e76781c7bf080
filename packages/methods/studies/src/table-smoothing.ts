import { engineOf } from "@optatc/atomistic";
import type { Configuration, Exterior, SitePotential, Solution } from "@optatc/core";
import { isOpen, type Reference } from "@optatc/defects";
import { sumOf, TABLE_SMOOTHING, withBudgets } from "@optatc/estimates";
import { deformedCell, motifOf, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { repairError } from "@optatc/material";

/** The measured effect counts this many times, since noisy tables are free of stress at several lattice constants. */
const SAFETY = 1.5;
/** The quantities that are energies of the tables. */
const ENERGIES = ["energy", "interactionEnergy", "bindingEnergy", "coreEnergy"];

type Unsmoothed = NonNullable<Crystal["unsmoothed"]>;

function siteEnergies(potential: SitePotential, atoms: Configuration): Float64Array {
  const session = engineOf(potential).open(atoms);
  try {
    return session.evaluate(atoms.positions).energies as Float64Array;
  } finally {
    session.dispose();
  }
}

/** How much more energy each atom has with the tables as given, once it is stretched to their own lattice constants. */
function changesOf({ potential }: Crystal, given: Unsmoothed, atoms: Configuration): Float64Array {
  const smooth = siteEnergies(potential, atoms);
  return siteEnergies(given.potential, {
    species: atoms.species,
    positions: atoms.positions.map((_, k) =>
      vec.dot(given.stretch[k % 3], vec.at(atoms.positions, Math.floor(k / 3))),
    ),
    cell: atoms.cell?.map((period) => mat.apply(given.stretch, period)),
  }).map((energy, atom) => energy - smooth[atom]);
}

/** One primitive cell of the perfect crystal. */
function perfectCell(crystal: Crystal): Configuration {
  const { lattice } = crystal;
  const motif = motifOf(crystal);
  return {
    positions: Float64Array.from(motif.flatMap(({ position }) => mat.apply(lattice.deformation, position))),
    species: Int32Array.from(motif, ({ species }) => species),
    cell: mat.transpose(deformedCell(lattice)).slice(0, lattice.dimension),
  };
}

/**
 * What the smoothing of tables does to the energy of relaxed point defects. The state is stationary, so to first order
 * it is enough to evaluate it once with the tables as given.
 */
function measuredEffect({ crystal, defects }: Reference, given: Unsmoothed, solution: Solution): number {
  const perfect = perfectCell(crystal);
  const ofSites = changesOf(crystal, given, perfect);
  const ofHost = (kind: number): number => {
    const alike = ofSites.filter((_, site) => perfect.species[site] === kind);
    return alike.reduce((sum, change) => sum + change / alike.length, 0);
  };
  const { positions, displacements, species, free, cell } = solution.atoms();
  const relaxed = { positions: positions.map((x, k) => x + displacements[k]), species, cell };
  const ofFormation = changesOf(crystal, given, relaxed).reduce(
    (sum, change, atom) => (free[atom] ? sum + change - ofHost(species[atom]) : sum),
    0,
  );
  // The excess energy also holds the energies of the atoms that came and went.
  const edits = defects.reduce((sum, { added, removed }) => sum + added.length + removed.length, 0);
  return Math.abs(ofFormation) + edits * Math.max(...ofSites.map(Math.abs));
}

/** A method whose estimates of energies also hold what the repair of the potential's tables can change. */
export function withTableSmoothing(exterior: Exterior, reference: Reference): Exterior {
  const { crystal, defects } = reference;
  if (repairError(crystal) === 0) return exterior;
  // An inserted atom strains its surroundings more than a missing one, and counts twice.
  const atoms = defects.reduce(
    (sum, { added, removed }) => sum + removed.length + 2 * Math.max(0, added.length - removed.length),
    0,
  );
  const given = reference.energy === "defects" && isOpen(reference) ? crystal.unsmoothed : undefined;
  return {
    ...exterior,
    estimate(solution, earlier) {
      const run = exterior.estimate(solution, earlier);
      const budgets = run?.errorBudget;
      if (!budgets?.energy) return run;
      const size =
        Math.max(1, atoms) * repairError(crystal) +
        (given ? SAFETY * measuredEffect(reference, given, solution) : 0);
      const widened = ENERGIES.filter((name) => budgets[name]).map((name) => [
        name,
        sumOf(budgets[name], [{ name: TABLE_SMOOTHING, size }]),
      ]);
      return run && withBudgets(run, Object.fromEntries(widened));
    },
  };
}
