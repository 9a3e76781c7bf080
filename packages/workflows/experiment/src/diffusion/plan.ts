import { ConvergenceError, InputError, speciesIndex } from "@optatc/core";
import type { PointDefect } from "@optatc/defects";
import { totalOf } from "@optatc/estimates";
import { motifOf, type Crystal } from "@optatc/lattice";
import { quantityKeys, type Diffusion, type QuantityKeys } from "@optatc/results";
import {
  coefficientsOf,
  heatRequestOf,
  rankOf,
  type Along,
  type Estimated,
  type Walk,
} from "@optatc/studies";
import type { Experiment } from "../input/types.js";
import { describeCrystal, unitsOf } from "../load/crystal.js";
import { describeExperiment } from "../load/defaults.js";
import { frameWarnings, inCrystalFrame } from "../load/frame.js";
import { argumentsOf } from "../options/arguments.js";
import type { Result } from "../result.js";
import { catalogueOf } from "./catalogue.js";
import { Exploration, methodOf, temperaturesOf, type Ask } from "./exploration.js";
import { interstitialWalk } from "./interstitials.js";
import { vacancyWalk } from "./vacancies.js";

/** The axes are listed apart if their coefficients differ by this fraction. */
const ANISOTROPY = 1e-4;

/** How diffusion stands: it has a `diffusion` or an `error`, unless calculations are still to be made. */
export interface DiffusionFindings {
  readonly diffusion?: Diffusion;
  readonly error?: string;
  readonly warnings: readonly string[];
}

/** The fit along an axis, and the correlation factor at one of the temperatures. */
function fitKeys(
  { activationEnergy, prefactor, correlationFactors }: Along,
  k: number,
  dimension: number,
): QuantityKeys<"diffusion"> {
  const named = Object.entries({ activationEnergy, prefactor, correlationFactor: correlationFactors[k] });
  const fields = named.flatMap(([name, { value, budget }]) => [
    [name, value],
    [`${name}ErrorEstimate`, totalOf(budget)],
  ]);
  const errorBudget = Object.fromEntries(named.map(([name, { budget }]) => [name, budget]));
  return quantityKeys("diffusion", { ...Object.fromEntries(fields), errorBudget }, dimension);
}

/** The calculations that an experiment's diffusion needs, and what their answers give. */
export class DiffusionPlan {
  readonly title: string;
  /** The perfect crystal, as a result describes it. */
  readonly host: Pick<Result, "units" | "crystal">;
  private readonly warnings: readonly string[];
  private readonly kind: Diffusion["kind"];
  private readonly placed: Experiment;
  private readonly shared: Experiment;
  private readonly temperatures: readonly number[];
  /** The species of the foreign atom, if there is one. */
  private readonly solute?: number;

  /** It refuses what cannot diffuse, before anything is computed. Later it needs no forces from the crystal. */
  constructor(
    input: Experiment,
    readonly crystal: Crystal,
    warnings: readonly string[] = [],
  ) {
    this.placed = inCrystalFrame(input, crystal);
    const { title, defect = [], diffusion, sweep: _sweep, ...tables } = this.placed;
    const [{ kind, element }] = defect;
    const hosts = motifOf(crystal).map(({ species }) => species);
    const method = methodOf(input, crystal);
    for (const table of defect)
      heatRequestOf({ crystal, defects: [table as PointDefect] }, argumentsOf("method", method));
    const species = element === undefined ? undefined : speciesIndex(crystal.potential, element);
    this.solute = species === undefined || hosts.includes(species) ? undefined : species;
    this.kind = diffusion?.self ? "self" : (kind as Diffusion["kind"]);
    this.temperatures = temperaturesOf(input, crystal);
    this.shared = {
      ...tables,
      ...(crystal.file && { crystal: { ...tables.crystal, frame: "crystal" } }),
      method,
    };
    const subject = describeExperiment({ ...tables, defect: [{ kind, element }] }, crystal);
    this.title = title ?? `${diffusion?.self ? "Self-diffusion" : "Diffusion"}: ${subject}`;
    const described = describeCrystal(crystal);
    this.host = { units: unitsOf(crystal.potential), crystal: described.crystal };
    this.warnings = [...warnings, ...described.warnings, ...frameWarnings(input, crystal)];
    if (kind === "dumbbell" && this.solute !== undefined)
      throw new InputError(
        "A mixed dumbbell can lose its solute to the host, which is not followed. Leave out --solute.",
      );
    if (kind === "substitution" && this.solute === undefined)
      throw new InputError(
        `${element} is an element of the host. For its diffusion give self, with --at on one of its sites.`,
      );
    if (crystal.lattice.dimension < 2)
      throw new InputError(
        "Atoms cannot pass each other in a chain. Give a crystal of two or three dimensions.",
      );
    const lacking = [...new Set(hosts)].length > 1 && !input.crystal?.chemical_potentials;
    if (lacking && ["self", "substitution"].includes(this.kind))
      throw new InputError(
        "The number of vacancies in a compound depends on the chemical potentials. Set crystal.chemical_potentials, or ask for the diffusion of the vacancy itself.",
      );
  }

  /** Asks for every calculation that is known to be needed. Their answers may call for more. */
  explore(ask: Ask): { exploration: Exploration; walk: () => Walk } {
    const { defect = [], diffusion = {} } = this.placed;
    const exploration = new Exploration(
      this.crystal,
      this.shared,
      ask,
      diffusion.classical ?? false,
      this.solute,
    );
    const walk = this.isByVacancies
      ? vacancyWalk(exploration, defect[0], diffusion)
      : interstitialWalk(exploration, defect, this.solute, diffusion.reach);
    return { exploration, walk };
  }

  /** What the answers give. */
  findings(ask: Ask): DiffusionFindings {
    const { exploration, walk } = this.explore(ask);
    const { errors, isWaiting, network } = exploration;
    const warnings = [...this.warnings, ...exploration.warningsBeyond(this.warnings)];
    if (this.isByVacancies && new Set(motifOf(this.crystal).map(({ species }) => species)).size > 1)
      warnings.push("The vacancy stays on the sites of one element. Hops that make antisites are left out.");
    if (errors.length > 0 || isWaiting)
      return { warnings, ...(errors.length > 0 && { error: errors.join(" ") }) };
    if (
      !this.isByVacancies &&
      rankOf(network.states.variants.length, network.edges()) < this.crystal.lattice.dimension
    )
      return {
        warnings,
        error: "The jumps that were found do not lead all through the crystal. Try longer ones with --reach.",
      };
    if (
      this.kind !== "vacancy" &&
      this.isByVacancies &&
      exploration.points.states.some(({ run }) => run.formation_energy === undefined)
    )
      return {
        warnings,
        error: "The vacancy has no formation energy. Give crystal.chemical_potentials for every element.",
      };
    try {
      return { diffusion: this.solved(exploration, walk()), warnings };
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      return { error: error.message, warnings };
    }
  }

  private get isByVacancies(): boolean {
    return !["interstitial", "dumbbell"].includes(this.kind);
  }

  private solved(exploration: Exploration, walk: Walk): Diffusion {
    const { temperatures, kind } = this;
    const { dimension } = this.crystal.lattice;
    const { tensors, mean, axes } = coefficientsOf(walk, exploration.conditions, dimension);
    const hottest = temperatures.indexOf(Math.max(...temperatures));
    const errorOf = ({ budget }: Estimated): number => totalOf(budget);
    const differs = axes.some(({ coefficients }) =>
      coefficients.some(({ value }, k) => Math.abs(value / mean.coefficients[k].value - 1) > ANISOTROPY),
    );
    return {
      kind,
      ...fitKeys(mean, hottest, dimension),
      ...(differs && { axes: axes.map((along) => fitKeys(along, hottest, dimension)) }),
      rates: exploration.conditions.units.planck ? "quantum" : "classical",
      anharmonicity: "left out",
      masses: exploration.masses,
      table: temperatures.map((temperature, k) => ({
        temperature,
        coefficient: tensors[k].slice(0, dimension).map((row) => row.slice(0, dimension)),
        coefficient_error_estimate: Math.max(...axes.map(({ coefficients }) => errorOf(coefficients[k]))),
        relative_error_estimate: Math.max(
          ...axes.map(({ coefficients }) => errorOf(coefficients[k]) / coefficients[k].value),
        ),
        correlation_factor: mean.correlationFactors[k].value,
        correlation_factor_error_estimate: errorOf(mean.correlationFactors[k]),
      })),
      ...catalogueOf(exploration, temperatures.length),
    };
  }
}
