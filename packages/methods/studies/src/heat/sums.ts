import { modeFreeEnergy, type ErrorBudget } from "@optatc/core";
import { extrapolated, remainder } from "@optatc/estimates";
import type { HeatRequest } from "./request.js";

/** The modes that stand in for a cell's translations have this share of its lowest frequency: about the mean over the wave vectors nearer to zero than to any other. */
const LONG_WAVES = 0.4;
/** What the extrapolation in 1 / N leaves falls like this power of N. */
const NEXT_RATE = 5 / 3;
/** A limit is claimed to this many times the error that its last change implies. */
const SAFETY = 1.5;
/**
 * Two limits may agree by chance, so no less is claimed than these shares of the extrapolation and of the change before.
 * A change that the smallest cell has a part in is large, and counts for less.
 */
const CHANCE = { extrapolation: 0.15, earlyChange: 0.05, change: 0.35 };

/** The frequencies of one state in one cell. None holds those of the translations. */
export interface Spectrum {
  /** The number of sites. */
  readonly sites: number;
  /** Those of the defects' cell that are real. */
  readonly own: Float64Array;
  /** The size of a saddle's imaginary one. */
  readonly imaginary?: number;
  /** Those of the perfect cell. */
  readonly perfect: Float64Array;
}

/** One state's spectra in one ensemble. */
export interface Spectra {
  /** In growing cells. */
  readonly cells: readonly Spectrum[];
  /** In the first cell again, with its Hessian measured in another way. */
  readonly check: Spectrum;
  /** How many atoms the defects add, and how many of those are of the crystal's own elements. */
  readonly gained: { readonly atoms: number; readonly hosts: number };
  /** The potential's roughness makes the sums wander from cell to cell, as if one frequency changed by this share. */
  readonly wander: number;
}

/** A quantity in growing cells. */
export interface Sequence {
  readonly sites: readonly number[];
  readonly values: readonly number[];
  /** How much the first value changes with the way that the Hessian is measured. */
  readonly doubt: number;
  /** How much the values wander with the potential's roughness. No limit is known better. */
  readonly wander?: number;
}

/** Any quantity of a state's spectra, as a sequence. */
export function sequenceOf({ cells, check }: Spectra, valueOf: (spectrum: Spectrum) => number): Sequence {
  const values = cells.map(valueOf);
  return { sites: cells.map(({ sites }) => sites), values, doubt: valueOf(check) - values[0] };
}

/**
 * The sum of a term over a state's modes, less that for as many atoms of the perfect crystal.
 * @param gained - How many atoms more than the cell's sites are counted.
 */
function excess(spectra: Spectra, gained: number, term: (frequency: number) => number): Sequence {
  const sum = (frequencies: Float64Array): number => frequencies.reduce((total, own) => total + term(own), 0);
  const highest = spectra.check.perfect.reduce((most, own) => Math.max(most, own));
  const wander = Math.abs(term(highest * (1 + spectra.wander)) - term(highest));
  const sequence = sequenceOf(spectra, ({ sites, own, perfect }) => {
    // Without modes in place of the translations, the sum for one atom would be off by ln N / N.
    const translations = Math.ceil(perfect.length / sites) * term(LONG_WAVES * perfect[0]);
    return sum(own) - sum(perfect) - (gained * (sum(perfect) + translations)) / sites;
  });
  return { ...sequence, wander };
}

/** The classical formation entropy, in k_B. A saddle lacks a mode, so its entropy is that of frequencies in THz. */
export function entropyOf(spectra: Spectra): Sequence {
  return excess(spectra, spectra.gained.atoms, (frequency) => -Math.log(frequency));
}

/** The zero-point energy. All the modes of a foreign atom count. */
export function zeroPointOf(spectra: Spectra, planck: number): Sequence {
  return excess(spectra, spectra.gained.hosts, (frequency) => (planck * frequency) / 2);
}

/** What the vibrations add to the formation energy at each temperature. */
export function freeEnergiesOf(spectra: Spectra, { units, temperatures }: HeatRequest): Sequence[] {
  const gained = units.planck ? spectra.gained.hosts : spectra.gained.atoms;
  return temperatures.map((temperature) =>
    excess(spectra, gained, (frequency) => modeFreeEnergy(units, frequency, temperature)),
  );
}

/** One sequence less another of the same cells. */
export function difference(one: Sequence, other: Sequence): Sequence {
  return {
    sites: one.sites,
    values: one.values.map((value, k) => value - other.values[k]),
    doubt: one.doubt - other.doubt,
    wander: Math.max(one.wander ?? 0, other.wander ?? 0),
  };
}

/** A value for the infinite crystal, with the terms of its error. */
export interface Limit {
  readonly value: number;
  readonly budget: ErrorBudget;
}

/** The limit of a sequence of two cells or more, whose error falls like 1 / N. The limit that the cells before pointed to tells its error. */
export function limitOf({ sites, values, doubt, wander = 0 }: Sequence): Limit {
  const limitAt = (k: number): number =>
    k === 0 ? values[0] : extrapolated(values[k], values[k - 1], sites[k] / sites[k - 1], 1);
  const last = values.length - 1;
  const value = limitAt(last);
  const changeAt = (k: number): number => (k > 0 ? Math.abs(limitAt(k) - limitAt(k - 1)) : 0);
  const region = Math.max(
    SAFETY * remainder(changeAt(last), sites[last] / sites[last - 1], NEXT_RATE),
    CHANCE.extrapolation * Math.abs(value - values[last]),
    (last > 3 ? CHANCE.change : CHANCE.earlyChange) * changeAt(last - 1),
  );
  return {
    value,
    budget: [
      { name: "region", size: region, rate: 3 * NEXT_RATE },
      { name: "roughness", size: Math.max(0, wander - region) },
      { name: "force constants", size: Math.abs(doubt) },
    ],
  };
}
