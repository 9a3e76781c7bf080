import type { CubicTable, EmbeddedAtomForm, Roughness, Site, SitePotential } from "@optatc/core";
import { interpolateSamples, samplesOf } from "./cubic-table.js";
import { denoised, noiseNear } from "./denoise.js";
import { embeddingEnergy } from "./embedding-table.js";
import type { PotentialDescription } from "./embedded-atom.js";
import { endOf, tapered } from "./table-end.js";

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
interface Finding<Set> {
  readonly set: Set;
  readonly roughness?: Roughness;
}

/** Noise counts once it is this share of the crystal's stiffness. The elastic constants then scatter by 1 %. */
const NOTICED_NOISE = 1e-3;
/** It is smoothed away from this size in eV a bond, which single precision reaches and eight digits do not. */
const REPAIRED_NOISE = 2e-8;
/** Noise of any size is smoothed away from this share. `Al_mm.eam.fs`, the roughest file in common use, has under half. */
const RUINOUS_NOISE = 0.1;
/** The error of a defect's energy, in units of the noise in one atom's. Rounded copies of a smooth table stayed under 4. */
const NOISE_ERROR = 5;

/** A shell within this share of a table's end is carried across it by strains that reach far from a defect. */
const NEAR = 0.01;
/** A shell within this share is on the end: no strain is small enough to tell on which side. */
const ON = 1e-3;
/** A taper's width, as a share of the distance at which it stands: 0.15 Å for copper. */
const TAPER = 0.02625;
/** A sample's slope is taken from this many samples on each side, so a taper ends that far before a shell. */
const SLOPE_REACH = 3;
/** An end is harmless if the bonds that cross it change a defect's energy by less than this, in eV. */
const HARMLESS = 1e-6;
/** About this many bonds, over the shell's relative distance from the end, cross it around a defect; and at most. */
const [CROSSINGS, MOST_CROSSINGS] = [10, 1e6];
/** The error of a defect's energy, in jumps for each bond of an atom. Vacancies changed by a half, and dumbbells by two. */
const JUMP_ERROR = 2;

/** A bond of the perfect crystal, with the weights by which r·φ and ρ at its length enter its energy. */
interface Bond {
  readonly length: number;
  readonly parts: readonly (readonly [table: CubicTable, weight: number])[];
}

/** An atom of the perfect crystal. */
interface Atom {
  readonly species: number;
  readonly density: number;
  readonly bonds: readonly Bond[];
}

function valueAt({ step, coefficients: c }: CubicTable, r: number): number {
  const piece = Math.min(Math.floor(r / step), c.length / 4 - 1);
  const t = Math.min(r / step - piece, 1);
  return c[4 * piece] + t * (c[4 * piece + 1] + t * (c[4 * piece + 2] + t * c[4 * piece + 3]));
}

function atomOf({ tables: { pair, embedding }, description }: TableSet, site: Site): Atom {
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
function resampled<Set extends TableSet>(set: Set, change: (values: Float64Array) => Float64Array): Set {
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

const rounded = (value: number, digits = 1): string => String(Number(value.toPrecision(digits)));
const energyText = (value: number, { units }: PotentialDescription): string =>
  value.toExponential(0) + (units === "reduced" ? "" : " eV");

/** The rounding in one atom's energy, in that of its noisiest bond, and as a share of its resistance to compression. */
function noiseOf(
  set: TableSet,
  { species, density, bonds }: Atom,
): { atom: number; bond: number; share: number } {
  const noises = { atom: 0, bond: 0 };
  let [stiffness, scatter, compression] = [0, 0, 0];
  const within = bonds.filter(({ length }) => length < set.description.cutoff);
  // The bonds of a shell read the same samples, so their errors add up.
  for (let first = 0, next = 0; first < within.length; first = next) {
    const { length, parts } = within[first];
    while (within[next]?.length < length * (1 + 1e-9) && within[next].parts[0][0] === parts[0][0]) next++;
    next = Math.max(next, first + 1);
    const half = (next - first) / 2;
    const wide = length / 100;
    parts.forEach(([table, weight], part) => {
      const noise = Math.abs(weight) * noiseNear(samplesOf(table), length / table.step);
      const [below, at, above] = [-wide, 0, wide].map((shift) => valueAt(table, length + shift));
      noises.atom += half * noise;
      noises.bond = Math.max(noises.bond, noise);
      scatter += half * noise * (length / table.step) ** 2;
      stiffness += half * weight * (below - 2 * at + above) * (length / wide) ** 2;
      if (part === 1) compression += half * (above - below) * (length / wide);
    });
  }
  const table = set.embeddings?.[species];
  const noise = table ? noiseNear(samplesOf(table), density / table.step) : 0;
  // F resists a change of volume alone, and so counts a third as much as the bonds do in a general strain.
  if (table) scatter += (noise * (compression / table.step) ** 2) / 3;
  return {
    atom: noises.atom + noise,
    bond: Math.max(noises.bond, noise / 12),
    share: scatter / Math.abs(stiffness),
  };
}

function withoutNoise<Set extends TableSet>(set: Set, sites: readonly Site[]): Finding<Set> {
  const { description, embeddings } = set;
  if (!embeddings) return { set };
  const noises = sites.map((site) => noiseOf(set, atomOf(set, site)));
  const [atom, bond, share] = (["atom", "bond", "share"] as const).map((key) =>
    Math.max(...noises.map((noise) => noise[key])),
  );
  if (!(share > NOTICED_NOISE)) return { set };
  const found = `The tables of ${description.name} are noisy: rounding of about ${energyText(bond, description)} a bond makes their second derivatives rough.`;
  if (bond < REPAIRED_NOISE && share < RUINOUS_NOISE)
    return { set, roughness: { kind: "noise", size: bond, repaired: false, energyError: 0, message: found } };

  const smooth = resampled(set, denoised);
  const smoothEmbeddings = embeddings.map((table) =>
    interpolateSamples(denoised(samplesOf(table)), table.step),
  );
  const old = smooth.tables.embedding;
  const embedding = old && {
    ...old,
    energy: embeddingEnergy(smoothEmbeddings, old.lastDensity?.[0] ?? Infinity),
  };
  const energyError = NOISE_ERROR * atom;
  const message = `${found} They were smoothed within that rounding. ${consequence(energyError, description)}`;
  return {
    set: { ...smooth, tables: { ...smooth.tables, embedding }, embeddings: smoothEmbeddings },
    roughness: { kind: "noise", size: bond, repaired: true, energyError, message },
  };
}

function consequence(energyError: number, description: PotentialDescription): string {
  return `That can change a point defect's energy by about ${energyText(energyError, description)}. The error estimates include this, on top of any tolerance.`;
}

/** The abrupt end that does the most harm among those near a shell: its sample, the shell, and the jump of a bond's energy. */
function worstEnd(
  atoms: readonly Atom[],
  step: number,
  last: number,
): { index: number; shell: number; jump: number } | undefined {
  let worst: ReturnType<typeof worstEnd>;
  let most = HARMLESS;
  for (const { length, parts } of atoms.flatMap((atom) => atom.bonds)) {
    const ends = parts.map(([table, weight]) => ({ ...endOf(samplesOf(table), last), weight }));
    for (const { index } of ends) {
      const gap = Math.max(0, Math.abs(length - index * step) - step) / length;
      if (gap > NEAR) continue;
      // A kink counts as the jump that its slope makes in a quarter of the taper.
      const jump = ends
        .filter((end) => Math.abs(end.index - index) <= 1)
        .reduce(
          (sum, { value, rise, weight }) =>
            sum + Math.abs(weight) * (Math.abs(value) + (Math.abs(rise) * TAPER * index) / 4),
          0,
        );
      const harm = jump * Math.min(MOST_CROSSINGS, CROSSINGS / gap);
      if (harm > most) [worst, most] = [{ index, shell: length, jump }, harm];
    }
  }
  return worst;
}

function withoutJump<Set extends TableSet>(set: Set, sites: readonly Site[]): Finding<Set> {
  const { description, tables } = set;
  const { step, coefficients } = tables.pair[0][0];
  const last = Math.min(coefficients.length / 4, Math.floor(description.cutoff / step + 1e-6));
  const atoms = sites.map((site) => atomOf(set, site));
  const worst = worstEnd(atoms, step, last);
  if (!worst) return { set };
  const { index, shell, jump } = worst;
  const radius = index >= last - 1 ? description.cutoff : index * step;
  const width = Math.max(TAPER * index, 4);
  // The taper goes where the perfect crystal has no bonds: before a shell that is on the end or past it, else after.
  const outward = shell < index * step * (1 - ON);
  const to = outward ? index + width : Math.min(index + 1, last, shell / step - SLOPE_REACH);
  const length = Math.max(last, Math.ceil(to) + 3) + 1;
  const cutoff = outward
    ? Math.max(description.cutoff, (length - 1) * step * Number(to + 3 > last))
    : description.cutoff;
  const smooth = resampled(set, (values) => {
    const end = endOf(values, last);
    if (Math.abs(end.index - index) <= 1) return tapered(values, end.index, to - width, to, length);
    return Float64Array.from({ length }, (_, m) => (m <= last ? values[m] : 0));
  });
  const bonds = Math.max(
    ...atoms.map((atom) => atom.bonds.filter((bond) => bond.length < (1 + NEAR) * radius).length),
  );
  const energyError = JUMP_ERROR * bonds * jump;
  const unit = description.units === "reduced" ? "" : " Å";
  const message =
    `The tables of ${description.name} jump by ${energyText(jump, description)} a bond at their cutoff ${rounded(radius, 5)}${unit}, ` +
    `and a neighbour shell lies ${rounded(Math.abs(shell - radius))}${unit} from it. They were tapered to zero from ` +
    `${rounded((to - width) * step, 4)} to ${rounded(to * step, 4)}${unit}. ${consequence(energyError, description)}`;
  return {
    set: { ...smooth, description: { ...description, cutoff } },
    roughness: { kind: "jump", size: jump, repaired: true, energyError, message },
  };
}

/** The potential that `make` builds from the tables, which can also repair them for a crystal in which they are rough. */
export function repairable<Set extends TableSet>(set: Set, make: (set: Set) => SitePotential): SitePotential {
  const potential = make(set);
  return {
    ...potential,
    smoothed(sites) {
      // A copy with an energy of its own, as a plugin may make, is no longer what the tables describe.
      if (this.evaluate !== potential.evaluate) return undefined;
      const quiet = withoutNoise(set, sites);
      const whole = withoutJump(quiet.set, sites);
      const roughness = [quiet.roughness, whole.roughness].filter((entry) => entry !== undefined);
      if (roughness.length === 0) return undefined;
      const { cutoff, evaluate, hessian, tables } = whole.set === set ? this : make(whole.set);
      return { ...this, cutoff, evaluate, hessian, tables, roughness, smoothed: undefined };
    },
  };
}
