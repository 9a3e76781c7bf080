import { engineOf } from "@optatc/atomistic";
import { allowingForNoise, InputError, speciesIndex } from "@optatc/core";
import {
  buildCrystal,
  describeCrystal,
  parseExperiment,
  releaseEngine,
  unitsOf,
  type CrystalResult,
  type Table,
  type Units,
} from "@optatc/experiment";
import { instability } from "@optatc/harmonic";
import { motifOf, type Crystal } from "@optatc/lattice";
import { rankStructures } from "@optatc/material";
import { bulkErrors, type BulkErrors } from "./bulk-errors.js";

/** The default tolerances in eV. An engine's force calls are dear, and a tenth of the error takes five times the atoms. */
const TOLERANCE = { native: 1e-4, engine: 1e-3 };

/** An element in one of the common structures, free of stress. */
export interface Structure {
  readonly lattice: string;
  /** Its energy per atom. */
  readonly energy: number;
  readonly stable: boolean;
}

/** All that a survey needs to know of a potential before its defects are computed. */
export interface Host {
  /** The `potential`, `crystal` and `solver` tables of its experiments. */
  readonly tables: Table;
  /** The perfect crystal. Its engine, if it has one, is released. */
  readonly crystal: Crystal;
  readonly bulk: CrystalResult;
  readonly errors: BulkErrors;
  readonly units: Units;
  /** The element of each atom of the motif. */
  readonly elements: readonly string[];
  readonly solutes: readonly string[];
  /** For each solute, and for the host unless it is a compound: its structures, lowest first. */
  readonly structures: ReadonlyMap<string, readonly Structure[]>;
  readonly tolerance: number;
  readonly warnings: readonly string[];
}

function structuresOf({ potential, lattice }: Crystal, species: number): Structure[] {
  // Fixed shells would mean other neighbours in each structure.
  if (lattice.dimension < 3 || potential.shells !== undefined) return [];
  return rankStructures(potential, species).map(({ crystal, energy }) => ({
    lattice: crystal.lattice.name,
    energy,
    stable: !instability(crystal),
  }));
}

/** Builds the perfect crystal of some unchecked tables, and measures it. It takes primitive cells only. */
export async function examine(
  tables: Table,
  folder: string,
  options: { readonly solutes?: readonly string[]; readonly tolerance?: number },
): Promise<Host> {
  // An engine is set up for the elements that the defects name.
  const defect = options.solutes?.map((element) => ({ kind: "substitution" as const, element }));
  const experiment = parseExperiment(tables, "The survey");
  const built = await buildCrystal({ ...experiment, defect }, folder);
  const { crystal } = built;
  const { potential } = crystal;
  try {
    const names = potential.species ?? [crystal.element ?? "X"];
    if (!potential.species && options.solutes?.length)
      throw new InputError(
        `${potential.name} has one species, so it has no "${options.solutes[0]}". Use an alloy potential.`,
      );
    const own = motifOf(crystal).map(({ species }) => species);
    const named = options.solutes?.map((element) => speciesIndex(potential, element)) ?? names.keys();
    const foreign = [...new Set(named)].filter((species) => !own.includes(species));
    const ranked = new Set(own).size === 1 ? [own[0], ...foreign] : foreign;
    const { crystal: bulk, warnings } = describeCrystal(crystal);
    const { a, c, deformation } = experiment.crystal ?? {};
    const { isCheap, noise } = engineOf(potential);
    return {
      tables,
      crystal,
      bulk,
      errors: bulkErrors(crystal, (a ?? c ?? deformation) === undefined),
      units: unitsOf(potential),
      elements: own.map((species) => names[species]),
      solutes: foreign.map((species) => names[species]),
      structures: new Map(ranked.map((species) => [names[species], structuresOf(crystal, species)])),
      tolerance: options.tolerance ?? allowingForNoise(isCheap ? TOLERANCE.native : TOLERANCE.engine, noise),
      warnings: [...(built.warnings ?? []), ...warnings],
    };
  } finally {
    releaseEngine(potential);
  }
}
