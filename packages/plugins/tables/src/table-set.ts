import type { CubicTable, EmbeddedAtomForm, Roughness, Site } from "@optatc/core";
import { interpolateSamples, samplesOf } from "./cubic-table.js";
import type { PotentialDescription } from "./embedded-atom.js";

type Rows = readonly (readonly CubicTable[])[];

/** All that a tabulated potential is made from. */
export interface TableSet {
  /** The name, cutoff, elements and their crystals. */
  readonly description: PotentialDescription;
  /** The pair or embedded-atom part. */
  readonly tables: EmbeddedAtomForm;
  /** The tables of F behind `tables.embedding`, one for each species, if F is tabulated. */
  readonly embeddings?: readonly CubicTable[];
  /** Further functions of distance, each by pair of species. */
  readonly further: readonly Rows[];
}

/** What was found, and the tables as they are after it. */
export interface Finding<Set> {
  readonly set: Set;
  readonly roughness?: Roughness;
}

/** A bond of the perfect crystal, with the weights by which r·φ and ρ at its length enter its energy. */
interface Bond {
  readonly length: number;
  readonly parts: readonly (readonly [table: CubicTable, weight: number])[];
}

/** An atom of the perfect crystal. */
export interface Atom {
  readonly species: number;
  readonly density: number;
  readonly bonds: readonly Bond[];
}

/** A table's value at a distance. */
export function valueAt({ step, coefficients: c }: CubicTable, r: number): number {
  const piece = Math.min(Math.floor(r / step), c.length / 4 - 1);
  const t = Math.min(r / step - piece, 1);
  return c[4 * piece] + t * (c[4 * piece + 1] + t * (c[4 * piece + 2] + t * c[4 * piece + 3]));
}

/** The atom that a site of the perfect crystal is under these tables. */
export function atomOf({ tables: { pair, embedding }, description }: TableSet, site: Site): Atom {
  const { species, count, bonds, neighbourSpecies } = site;
  const lengths = Array.from({ length: count }, (_, k) =>
    Math.hypot(bonds[3 * k], bonds[3 * k + 1], bonds[3 * k + 2]),
  );
  const densities = lengths.map((_, k) => embedding?.density[species][neighbourSpecies[k]]);
  const density = densities.reduce(
    (sum, table, k) => sum + (table && lengths[k] < description.cutoff ? valueAt(table, lengths[k]) : 0),
    0,
  );
  const f = new Float64Array(3);
  embedding?.energy(species, density, f);
  const bondOf = (length: number, k: number): Bond => {
    const own = [pair[species][neighbourSpecies[k]], 1 / length] as const;
    return { length, parts: densities[k] ? [own, [densities[k], 2 * f[1]]] : [own] };
  };
  return { species, density, bonds: lengths.map(bondOf) };
}

/** The same set with each function of distance made from new samples. Tables that were shared stay shared. */
export function resampled<Set extends TableSet>(
  set: Set,
  change: (values: Float64Array) => Float64Array,
): Set {
  const made = new Map<CubicTable, CubicTable>();
  const remake = (rows: Rows): Rows =>
    rows.map((row) =>
      row.map((table) => {
        if (!made.has(table)) made.set(table, interpolateSamples(change(samplesOf(table)), table.step));
        return made.get(table) as CubicTable;
      }),
    );
  const { pair, embedding } = set.tables;
  const tables = {
    pair: remake(pair),
    embedding: embedding && { ...embedding, density: remake(embedding.density) },
  };
  return { ...set, tables, further: set.further.map(remake) };
}

/** An energy to one digit, with its unit. */
export function energyText(value: number, { units }: PotentialDescription): string {
  return value.toExponential(0) + (units === "reduced" ? "" : " eV");
}

/** The sentence of a warning that says how much a repair can matter. */
export function consequence(energyError: number, description: PotentialDescription): string {
  return `That can change a point defect's energy by ${energyText(energyError, description)} or more. The error estimates include this, on top of any tolerance.`;
}
