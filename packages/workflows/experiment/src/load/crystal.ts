import { InputError, isTypeNumber } from "@optatc/core";
import {
  bulkProperties,
  createCrystal,
  GPA,
  inStandardAxes,
  namedConstants,
  refuseUnbound,
} from "@optatc/material";
import { motifSize, type Crystal } from "@optatc/lattice";
import type { Units } from "@optatc/results";
import type { Experiment } from "../input/types.js";
import type { CrystalResult } from "../result.js";
import { lastMade, releaseEngine } from "./kept-engines.js";
import type { LoadedPotential } from "./loaded-potential.js";
import { buildPotential } from "./potential.js";

const created = lastMade<Crystal>();

/** A perfect crystal, and where its potential came from. */
export interface BuiltCrystal extends Omit<LoadedPotential, "potential"> {
  readonly crystal: Crystal;
}

/** The perfect crystal of a checked experiment, and the content of its potential's file. */
export async function buildCrystal(
  { crystal = {}, potential: table, defect = [] }: Experiment,
  folder: string,
): Promise<BuiltCrystal> {
  const element = crystal.element ?? crystal.elements?.[0] ?? table.element;
  if (table.element !== undefined && table.element.toLowerCase() !== element?.toLowerCase()) {
    throw new InputError(
      `crystal.element is "${element}", but potential.element is "${table.element}". Both name the host: give one.`,
    );
  }
  const solutes = defect.flatMap((entry) => entry.element ?? entry.elements ?? []);
  const given = crystal.elements ?? (element === undefined ? [] : [element]);
  const cell =
    crystal.file === undefined
      ? undefined
      : (await import("./crystal-file.js")).readCrystalCell(crystal.file, folder, given);
  const [first, ...others] = new Set([
    ...given,
    ...(cell?.species ?? []).filter((name) => !isTypeNumber(name)),
  ]);
  const host = first ?? (table.kind === "gupta" ? "Cu" : undefined);
  const { potential, ...origin } = await buildPotential(
    { ...table, ...(host && { element: host }) },
    folder,
    [...others, ...solutes],
  );
  try {
    const options = { ...crystal, chemicalPotentials: crystal.chemical_potentials, element, cell };
    const made = created([potential, JSON.stringify(options)], () =>
      createCrystal({ ...options, potential }),
    );
    if (defect.length > 0 && crystal.lattice === undefined && !cell) refuseUnbound(made);
    return { crystal: made, ...origin, warnings: [...(cell?.warnings ?? []), ...(origin.warnings ?? [])] };
  } catch (error) {
    releaseEngine(potential);
    throw error;
  }
}

/** The units of a potential's results. */
export function unitsOf({ units }: Crystal["potential"]): Units {
  return units === "reduced"
    ? { length: "reduced", energy: "reduced", stress: "reduced" }
    : { length: "Å", energy: "eV", stress: "GPa" };
}

/** One unit of energy per volume, in the unit in which users give and get stresses. */
export function stressScale({ potential }: Crystal): number {
  return potential.units === "reduced" ? 1 : GPA;
}

/** The `crystal` entry of a result, and any doubts about the potential. */
export function describeCrystal(crystal: Crystal): { crystal: CrystalResult; warnings: readonly string[] } {
  const standard = inStandardAxes(crystal);
  const bulk = bulkProperties(standard);
  const { energyPerAtom, warnings } = bulk;
  const constants = Object.entries(namedConstants(crystal, bulk));
  const { name, a, c, axes } = crystal.lattice;
  const atoms = motifSize(crystal.lattice);
  const names = crystal.potential.species ?? [crystal.element ?? "X"];
  const given = crystal.chemicalPotentials?.flatMap((value, k) =>
    value === undefined ? [] : [[names[k], value] as const],
  );
  const rough = crystal.potential.roughness?.map(({ kind, size, repaired, energyError }) => ({
    kind,
    size,
    repaired,
    energy_error: energyError,
  }));
  return {
    crystal: {
      lattice: name,
      ...(crystal.element !== undefined && { element: crystal.element }),
      ...(crystal.elements && { elements: crystal.elements }),
      a,
      ...(c !== undefined && { c }),
      ...((standard !== crystal || name === "custom") && {
        axes: axes.map((axis) => axis.slice(0, axes.length)),
      }),
      ...(atoms > 1 && { motif_atoms: atoms }),
      energy_per_atom: energyPerAtom,
      ...(given && { chemical_potentials: Object.fromEntries(given) }),
      elastic_constants: Object.fromEntries(
        constants.map(([key, value]) => [key, value * stressScale(crystal)]),
      ),
      ...(rough && { rough_tables: rough }),
    },
    warnings,
  };
}
