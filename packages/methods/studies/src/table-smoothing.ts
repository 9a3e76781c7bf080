import { engineOf } from "@optatc/atomistic";
import type { Configuration, Exterior, SitePotential, Solution } from "@optatc/core";
import { isOpen, type Reference } from "@optatc/defects";
import { sumOf, TABLE_SMOOTHING, withBudgets } from "@optatc/estimates";
import { forceConstants } from "@optatc/harmonic";
import { deformedCell, motifOf, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { repairError } from "@optatc/material";

/** The measured effect counts this many times. Aluminium's dumbbell in `CoAl` needs 1.2. */
const SAFETY = 1.5;
/** The crystal beyond the atoms adds up to this share of the lattice correction and of the dipole's work on the stretch. Aluminium's vacancy in `CoAl` needs 0.3. */
const BEYOND = 0.5;
/** The quantities that are energies of the tables. */
const ENERGIES = ["energy", "interactionEnergy", "bindingEnergy", "coreEnergy"];

type Unsmoothed = NonNullable<Crystal["unsmoothed"]>;

/** The energy of each atom, and its three force components. */
interface PerAtom {
  readonly energies: Float64Array;
  readonly forces: Float64Array;
}

function evaluate(potential: SitePotential, atoms: Configuration): PerAtom {
  const session = engineOf(potential).open(atoms);
  try {
    const { energies, forces } = session.evaluate(atoms.positions);
    return { energies: energies as Float64Array, forces };
  } finally {
    session.dispose();
  }
}

/** What the tables as given add for each atom, once the atoms are stretched to those tables' own lattice constants. */
function changesOf({ potential }: Crystal, given: Unsmoothed, atoms: Configuration): PerAtom {
  const smooth = evaluate(potential, atoms);
  const { energies, forces } = evaluate(given.potential, {
    species: atoms.species,
    positions: atoms.positions.map((_, k) =>
      vec.dot(given.stretch[k % 3], vec.at(atoms.positions, Math.floor(k / 3))),
    ),
    cell: atoms.cell?.map((period) => mat.apply(given.stretch, period)),
  });
  return {
    energies: energies.map((energy, atom) => energy - smooth.energies[atom]),
    forces: forces.map((force, k) => force - smooth.forces[k]),
  };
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
 * What the smoothing of tables does to the energy of relaxed point defects. The state is evaluated once with the tables
 * as given, and the forces that they leave tell what a further relaxation would gain.
 */
function measuredEffect({ crystal, defects }: Reference, given: Unsmoothed, solution: Solution): number {
  const perfect = perfectCell(crystal);
  const ofSites = changesOf(crystal, given, perfect).energies;
  const ofHost = (kind: number): number => {
    const alike = ofSites.filter((_, site) => perfect.species[site] === kind);
    return alike.reduce((sum, change) => sum + change / alike.length, 0);
  };
  const { positions, displacements, species, free, cell } = solution.atoms();
  const relaxed = { positions: positions.map((x, k) => x + displacements[k]), species, cell };
  const { energies, forces } = changesOf(crystal, given, relaxed);
  const spring = forceConstants(crystal).blocks[0];
  let [change, gain] = [0, 0];
  for (let atom = 0; atom < free.length; atom++) {
    if (!free[atom]) continue;
    change += energies[atom] - ofHost(species[atom]);
    gain += vec.norm(vec.at(forces, atom)) ** 2 / (2 * spring);
  }
  // The excess energy also holds the energies of the atoms that came and went.
  const edits = defects.reduce((sum, { added, removed }) => sum + added.length + removed.length, 0);
  const measured = Math.abs(change) + gain + edits * Math.max(...ofSites.map(Math.abs));
  const { dipoleTensor = mat.of(() => 0), latticeCorrection = 0 } = solution;
  const work = dipoleTensor.reduce(
    (sum, row, i) => sum + vec.dot(row, vec.sub(given.stretch[i], mat.identity[i])),
    0,
  );
  return SAFETY * measured + BEYOND * (Math.abs(work) + Math.abs(latticeCorrection));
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
        Math.max(1, atoms) * repairError(crystal) + (given ? measuredEffect(reference, given, solution) : 0);
      const widened = ENERGIES.filter((name) => budgets[name]).map((name) => [
        name,
        sumOf(budgets[name], [{ name: TABLE_SMOOTHING, size }]),
      ]);
      return run && withBudgets(run, Object.fromEntries(widened));
    },
  };
}
