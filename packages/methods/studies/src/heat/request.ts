import { elementHint, heatUnits, InputError, speciesIndex, type HeatUnits } from "@optatc/core";
import { misfitOf } from "@optatc/corrected-cell";
import { compile, type Problem } from "@optatc/defects";
import { motifOf, type Crystal } from "@optatc/lattice";

/** Whether the crystal keeps its stress, or the cell its volume. */
export type Ensemble = "pressure" | "volume";

/** The error that is allowed in an entropy by default, in k_B. Anharmonicity adds more than this in any metal. */
const TOLERANCE = 0.01;

/** What asks for the vibrations of point defects, in the harmonic approximation. */
export interface HarmonicOptions {
  /** Also gives formation entropies and zero-point energies, and a barrier's attempt frequency. */
  readonly harmonic?: boolean;
  /** Also gives free energies and rates at these temperatures, in K. It implies `harmonic`. */
  readonly temperatures?: readonly number[];
  /** The masses of some elements in g/mol, as for isotopes. Default: the potential's, or else the element's. */
  readonly masses?: Readonly<Record<string, number>>;
  /** The error allowed in an entropy, in k_B, and in an attempt frequency, as a fraction. Default: 0.01. */
  readonly entropyTolerance?: number;
  /** Whether the values at constant volume are given too. Without them the vibrations take half as long. Default: true. */
  readonly constantVolume?: boolean;
}

/** A checked request for vibrations. */
export interface HeatRequest {
  readonly temperatures: readonly number[];
  /** The mass of each of the potential's species. One that the problem lacks has NaN. */
  readonly masses: readonly number[];
  readonly tolerance: number;
  readonly ensembles: readonly Ensemble[];
  readonly units: HeatUnits;
}

/** The name of each of a crystal's species. */
export function namesOf({ potential, element }: Crystal): readonly string[] {
  return potential.species ?? [element ?? "X"];
}

function massesOf(
  crystal: Crystal,
  present: readonly number[],
  given: HarmonicOptions["masses"] = {},
): number[] {
  const { potential } = crystal;
  const set = new Map<number, number>();
  for (const [name, mass] of Object.entries(given)) {
    if (!(mass > 0 && Number.isFinite(mass)))
      throw new InputError(`method.masses gives ${name} the mass ${mass}. Give a positive number, in g/mol.`);
    set.set(speciesIndex({ name: potential.name, species: namesOf(crystal) }, name), mass);
  }
  return namesOf(crystal).map((name, species) => {
    if (!present.includes(species)) return NaN;
    const usual = potential.units === "reduced" ? 1 : elementHint(name).mass;
    const mass = [set.get(species), potential.crystals?.[species]?.mass, usual].find((own = 0) => own > 0);
    if (mass) return mass;
    throw new InputError(
      `Vibrations need the mass of ${name}, and ${potential.name} gives none. Give it in g/mol, as in --mass ${name}=55.85 (method.masses).`,
    );
  });
}

/** The vibrations that some options ask for, if any. It refuses a problem that has none to give, before anything is solved. */
export function heatRequestOf(problem: Problem, options: HarmonicOptions): HeatRequest | undefined {
  const { temperatures = [], harmonic = temperatures.length > 0, entropyTolerance = TOLERANCE } = options;
  if (!harmonic) return undefined;
  const cold = temperatures.find((temperature) => !(temperature > 0 && Number.isFinite(temperature)));
  if (cold !== undefined)
    throw new InputError(`method.temperatures holds ${cold}. Give temperatures above zero, in K.`);
  const reference = problem.planar || problem.dislocation ? undefined : compile(problem);
  if (!reference || misfitOf(reference))
    throw new InputError(
      "Vibrations are computed for compact point defects in the infinite crystal, with no dislocation, plane, load or body. Leave out --harmonic and --temperature.",
    );
  const { crystal, defects } = reference;
  const present = [...motifOf(crystal), ...defects.flatMap(({ added }) => added)].map(
    ({ species }) => species,
  );
  return {
    temperatures,
    masses: massesOf(crystal, present, options.masses),
    tolerance: entropyTolerance,
    ensembles: options.constantVolume === false ? ["pressure"] : ["pressure", "volume"],
    units: heatUnits(crystal.potential.units === "reduced"),
  };
}
