import type { Site } from "@optatc/core";
import { interpolateSamples, samplesOf } from "./cubic-table.js";
import { denoised, noiseNear } from "./denoise.js";
import { embeddingEnergy } from "./embedding-table.js";
import {
  atomOf,
  consequence,
  energyText,
  resampled,
  valueAt,
  type Atom,
  type Finding,
  type TableSet,
} from "./table-set.js";

/** Noise counts once it is this share of the crystal's stiffness. The elastic constants then scatter by 1 %. */
const NOTICED_NOISE = 1e-3;
/** It is smoothed away from this size in eV a bond, which single precision reaches and eight digits do not. */
const REPAIRED_NOISE = 2e-8;
/** Noise of any size is smoothed away from this share. `Al_mm.eam.fs`, the roughest file in common use, has under half. */
const RUINOUS_NOISE = 0.1;
/** The error of a defect's energy, in units of the noise in one atom's. Rounded copies of a smooth table stayed under 4. */
const NOISE_ERROR = 5;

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

/** The same tables, each smoothed within its rounding. `share` narrows the smoothing. */
export function denoisedSet<Set extends TableSet>(set: Set, share = 1): Set {
  const smooth = resampled(set, (samples) => denoised(samples, share));
  const embeddings = set.embeddings?.map((table) =>
    interpolateSamples(denoised(samplesOf(table), share), table.step),
  );
  const old = smooth.tables.embedding;
  const embedding = old &&
    embeddings && { ...old, energy: embeddingEnergy(embeddings, old.lastDensity?.[0] ?? Infinity) };
  return { ...smooth, tables: { ...smooth.tables, embedding }, embeddings };
}

/** Measures the rounding in the tables where these sites read them, and smooths all tables if it is large. */
export function withoutNoise<Set extends TableSet>(set: Set, sites: readonly Site[]): Finding<Set> {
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

  const energyError = NOISE_ERROR * atom;
  const message = `${found} They were smoothed within that rounding. ${consequence(energyError, description)}`;
  return {
    set: denoisedSet(set),
    roughness: { kind: "noise", size: bond, repaired: true, energyError, message },
  };
}
