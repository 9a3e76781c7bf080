import { engineOf } from "@optatc/atomistic";
import { allowingForNoise, heatUnits, isAbout, type Matrix3 } from "@optatc/core";
import type { Footprint } from "@optatc/defects";
import { sumOf, totalOf } from "@optatc/estimates";
import type { Crystal } from "@optatc/lattice";
import { mat } from "@optatc/linalg";
import { bulkProperties } from "@optatc/material";
import type { QuantityKeys } from "@optatc/results";
import { Network, smallGraph, type Conditions, type FreeLevel, type Walk } from "@optatc/studies";
import { footprintFrom } from "../footprint.js";
import type { DefectTable, Experiment, MethodTable } from "../input/types.js";
import type { Result } from "../result.js";

/** The default temperatures in K, and in reduced units as shares of the energy per atom. */
const TEMPERATURES = { kelvin: [300, 400, 500, 600, 800, 1000], shares: [0.007, 0.01, 0.015, 0.02] };
/** A lone temperature is fitted together with this share of it. */
const BESIDE = 0.95;
/** The default error of an energy in eV. An engine's force calls are dear. */
const TOLERANCE = { native: 1e-4, engine: 1e-3 };
/** The default error of an entropy in k_B. It is about that of a rate, as a fraction. */
const ENTROPY_TOLERANCE = 0.02;
/** Starts are only to be told apart and ranked, so they are relaxed to this many eV. */
export const ROUGH = 1e-2;
/** Warnings of one calculation that mean nothing for the whole. */
const SETTLED = ["severalEvents", "deeperMinimum", "noChemicalPotential", "frame"] as const;

/** A state or a path that diffusion rests on. */
export interface Calculation {
  /** Names it among the others. */
  readonly label: string;
  readonly experiment: Experiment;
  /** Whether there is an answer without it. */
  readonly optional: boolean;
}

/** The result of a calculation, or why it failed. */
export type Answer = Partial<Pick<Result, "runs" | "barrier" | "harmonic" | "footprint" | "warnings">> & {
  readonly error?: string;
};

/** Gives the answer to a calculation, or nothing if it is still to be made. */
export type Ask = (calculation: Calculation) => Answer | undefined;

/** A minimum or a saddle, with the values of its run. */
export interface Point extends FreeLevel {
  readonly energy: number;
  readonly entropy: number;
  readonly run: QuantityKeys<"run">;
  /** Its dipole tensor, for the first footprint of its kind. */
  readonly dipole?: Matrix3;
}

/** The temperatures of an experiment, or else the default ones. */
export function temperaturesOf({ method }: Experiment, crystal: Crystal): readonly number[] {
  if (method?.temperatures) return method.temperatures;
  if (crystal.potential.units !== "reduced") return TEMPERATURES.kelvin;
  return TEMPERATURES.shares.map((share) =>
    Number((share * Math.abs(bulkProperties(crystal).energyPerAtom)).toPrecision(2)),
  );
}

/** The `method` table of every calculation. It has two distinct temperatures at least, and those asked for come first. */
export function methodOf(input: Experiment, crystal: Crystal): MethodTable {
  const { isCheap, noise } = engineOf(crystal.potential);
  const asked = temperaturesOf(input, crystal);
  return {
    kind: "auto",
    tolerance: allowingForNoise(isCheap ? TOLERANCE.native : TOLERANCE.engine, noise),
    entropy_tolerance: ENTROPY_TOLERANCE,
    follow_soft_mode: true,
    ...input.method,
    harmonic: true,
    constant_volume: false,
    temperatures: new Set(asked).size > 1 ? asked : [...asked, BESIDE * asked[0]],
  };
}

/** The states and steps of a defect, as far as its calculations have been made. */
export class Exploration {
  readonly network: Network;
  readonly conditions: Conditions;
  /** The points of the network's states and saddles, by their kinds. */
  readonly points = { states: [] as Point[], saddles: [] as Point[] };
  /** What the states are called, by their kinds. */
  readonly names: string[] = [];
  /** For a state of a solute with a vacancy: the kinds of the two apart. */
  readonly parts = new Map<number, readonly number[]>();
  /** Why there can be no answer. */
  readonly errors: string[] = [];
  /** Whether some calculation is still to be made. */
  isWaiting = false;
  masses: Readonly<Record<string, number>> = {};
  private readonly notes = new Map<string, string[]>();

  /**
   * @param shared - The tables of every calculation.
   * @param walker - The species of the solute, if there is one.
   */
  constructor(
    readonly crystal: Crystal,
    private readonly shared: Experiment,
    private readonly ask: Ask,
    isClassical: boolean,
    walker?: number,
  ) {
    const units = heatUnits(crystal.potential.units === "reduced");
    this.network = new Network(crystal, walker);
    this.conditions = {
      temperatures: shared.method?.temperatures ?? [],
      units: isClassical ? { ...units, planck: undefined } : units,
    };
  }

  /** What the calculations warn of, apart from what is `known`. A warning that several share is given once. */
  warningsBeyond(known: readonly string[]): string[] {
    return [...this.notes]
      .filter(([text]) => !known.includes(text))
      .map(([text, [first, ...others]]) => (others.length > 0 ? text : `For ${first}: ${text}`));
  }

  /** Relaxes a start roughly, down to a minimum. It returns that minimum, if there is one, with its footprint if it is an interstitial. */
  relaxed(label: string, defect: DefectTable): { footprint?: Footprint; energy: number } | undefined {
    const method = { kind: this.shared.method?.kind, follow_soft_mode: true, tolerance: ROUGH };
    const answer = this.answer({
      label,
      experiment: { ...this.shared, defect: [defect], method },
      optional: true,
    });
    const run = answer?.runs?.at(-1);
    if (run?.stable)
      return {
        footprint: answer?.footprint && footprintFrom(answer.footprint, this.crystal),
        energy: run.excess_energy ?? NaN,
      };
    if (answer)
      this.note(
        label,
        `It is left out. ${answer.error ?? "It relaxes to no state that is known to be a minimum."}`,
      );
    return undefined;
  }

  /** Adds a state that has no jumps of its own, and returns its kind. */
  state(label: string, name: string, defect: DefectTable, footprint: Footprint): number | undefined {
    const answer = this.vibrated({
      label,
      experiment: { ...this.shared, defect: [defect] },
      optional: false,
    });
    const run = answer?.runs?.at(-1);
    if (!run) return undefined;
    const kind = this.keep("states", footprint, run);
    this.names[kind] = name;
    return kind;
  }

  /**
   * Adds the steps of the path between two states, and returns their numbers with the kinds of the minima.
   * @param nameOf - Names a new state, from its footprint and from which end of the path it is, if it is one.
   */
  path(
    calculation: Omit<Calculation, "experiment"> & Pick<Experiment, "defect" | "final">,
    nameOf: (footprint: Footprint, end?: number) => string,
  ): { steps: number[]; minima: number[] } | undefined {
    const { label, optional, defect, final } = calculation;
    const { barrier } =
      this.vibrated({ label, optional, experiment: { ...this.shared, defect, final } }) ?? {};
    const all = barrier?.stationary_points;
    if (!barrier || !all) return undefined;
    // Where a shallow minimum or a low saddle was lost on the way, the highest saddle stands for the path.
    const height = (k: number): number => barrier.path[all[k].point].energy;
    const top = all.reduce((best, _, k) => (height(k) > height(best) ? k : best), 0);
    const turns =
      all.length === 2 * (barrier.steps?.length ?? 0) + 1 ? all : [all[0], all[top], all[all.length - 1]];
    const footprints = turns.map(({ footprint }) => footprintFrom(footprint, this.crystal));
    const kinds = turns.map((point, k) => this.keep(k % 2 ? "saddles" : "states", footprints[k], point));
    const minima = kinds.filter((_, k) => k % 2 === 0);
    minima.forEach(
      (kind, k) =>
        (this.names[kind] ??= nameOf(
          footprints[2 * k],
          k === 0 ? 0 : k === minima.length - 1 ? 1 : undefined,
        )),
    );
    const steps = minima
      .slice(1)
      .map((_, k) => this.network.add(footprints[2 * k], footprints[2 * k + 1], footprints[2 * k + 2]));
    return { steps, minima };
  }

  /** The walk of the defect itself, over the forms of its states. */
  walkOverStates(): Walk {
    const { network, points } = this;
    return {
      graphs: [{ sites: 1, graph: smallGraph(network.states.variants.length, network.edges()) }],
      channels: network.steps.map(({ weight }, kind) => ({
        saddles: [{ level: points.saddles[kind], paths: weight }],
      })),
      states: points.states.map((level, kind) => ({ level, count: network.states.count(kind) })),
    };
  }

  private note(label: string, text: string): void {
    this.notes.set(text, [...(this.notes.get(text) ?? []), label]);
  }

  private answer(calculation: Calculation): Answer | undefined {
    const answer = this.ask(calculation);
    if (!answer) this.isWaiting = true;
    return answer;
  }

  /** The answer to a calculation, if it has vibrations. Otherwise the reason is noted. */
  private vibrated(calculation: Calculation): Answer | undefined {
    const { label, optional } = calculation;
    const answer = this.answer(calculation);
    if (!answer) return undefined;
    const warnings = (answer.warnings ?? []).filter((text) => !isAbout(text, ...SETTLED));
    if (answer.harmonic) {
      for (const text of warnings) this.note(label, text);
      this.masses = { ...this.masses, ...answer.harmonic.masses };
      return answer;
    }
    const why = answer.error ?? warnings.join(" ");
    if (optional) this.note(label, `It is left out, so the coefficient may be too low. ${why}`);
    else this.errors.push(`${label[0].toUpperCase()}${label.slice(1)} failed. ${why}`);
    return undefined;
  }

  /** Takes a run as that of a footprint's kind, unless an earlier one knows its entropy better. Returns the kind. */
  private keep(which: "states" | "saddles", footprint: Footprint, run: QuantityKeys<"run">): number {
    const { temperatures, units } = this.conditions;
    const orbits = this.network[which];
    const { kind, motion } = orbits.variants[orbits.place(footprint).variant];
    const unknown = [{ name: "region", size: Infinity }];
    const {
      energy: ofEnergy = unknown,
      formation_entropy: ofEntropy = unknown,
      zero_point_energy: ofZeroPoint = [],
    } = run.error_budget ?? {};
    const [energy, entropy] = [
      run.formation_energy ?? run.excess_energy ?? NaN,
      run.formation_entropy ?? NaN,
    ];
    const known = this.points[which][kind];
    if (known && totalOf(known.errors.entropy) <= totalOf(ofEntropy)) return kind;
    this.points[which][kind] = {
      energy,
      entropy,
      run,
      free:
        (units.planck && run.free_energy) ||
        temperatures.map((temperature) => energy - units.boltzmann * temperature * entropy),
      errors: { energy: sumOf(ofEnergy, units.planck ? ofZeroPoint : []), entropy: ofEntropy },
      dipole:
        run.dipole_tensor &&
        mat.turn(
          mat.transpose(motion.rotation),
          mat.of((i, j) => run.dipole_tensor?.[i]?.[j] ?? 0),
        ),
    };
    return kind;
  }
}
