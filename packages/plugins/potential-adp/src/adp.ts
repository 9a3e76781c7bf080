import type { CubicTable, Site, SitePotential } from "@optatc/core";
import { furtherTableSets, readEamFile, repairable, type EamFile } from "@optatc/tables";

/** An ADP file is a `setfl` file followed by the dipole functions u and the quadrupole functions w. */
const FURTHER_SETS = 2;

/** The numbers kept for each bond: φ′/r, ρ′/r, u, u′/r, w and w′/r. */
const STRIDE = 6;

/** Whether a text is a whole LAMMPS `adp` file, judged by its header and its length. */
export function isAdp(text: string): boolean {
  return furtherTableSets(text) === FURTHER_SETS;
}

function coefficientsOf(rows: readonly (readonly CubicTable[])[]): Float64Array[][] {
  return rows.map((row) => row.map((table) => table.coefficients));
}

function potentialFromFile({ description, tables, further, energyUnit }: EamFile): SitePotential {
  const { cutoff } = description;
  const { embedding } = tables;
  const [pairs, densities, dipoles, quadrupoles] = [tables.pair, embedding.density, ...further].map(
    coefficientsOf,
  );
  const perStep = 1 / tables.pair[0][0].step;
  const last = pairs[0][0].length / 4 - 1;
  const embedded = new Float64Array(3);
  let scratch = new Float64Array(STRIDE * 128);

  function evaluate({ species, count, bonds, neighbourSpecies }: Site, gradient: Float64Array): number {
    if (scratch.length < STRIDE * count) scratch = new Float64Array(2 * STRIDE * count);
    const terms = scratch;
    const pairRow = pairs[species];
    const densityRow = densities[species];
    const dipoleRow = dipoles[species];
    const quadrupoleRow = quadrupoles[species];
    let pairSum = 0,
      density = 0;
    let muX = 0,
      muY = 0,
      muZ = 0;
    let xx = 0,
      yy = 0,
      zz = 0,
      yz = 0,
      xz = 0,
      xy = 0;

    for (let k = 0, at = 0; k < count; k++, at += STRIDE) {
      const x = bonds[3 * k];
      const y = bonds[3 * k + 1];
      const z = bonds[3 * k + 2];
      const r = Math.sqrt(x * x + y * y + z * z);
      if (r >= cutoff) {
        terms.fill(0, at, at + STRIDE);
        continue;
      }
      const inverse = 1 / r;
      const scale = perStep * inverse;
      const position = r * perStep;
      let piece = position | 0;
      if (piece > last) piece = last;
      let t = position - piece;
      if (t > 1) t = 1;
      const m = 4 * piece;
      const other = neighbourSpecies[k];

      let c = pairRow[other];
      const pair = (c[m] + t * (c[m + 1] + t * (c[m + 2] + t * c[m + 3]))) * inverse;
      pairSum += pair;
      terms[at] = ((c[m + 1] + t * (2 * c[m + 2] + 3 * t * c[m + 3])) * perStep - pair) * inverse * inverse;
      c = densityRow[other];
      density += c[m] + t * (c[m + 1] + t * (c[m + 2] + t * c[m + 3]));
      terms[at + 1] = (c[m + 1] + t * (2 * c[m + 2] + 3 * t * c[m + 3])) * scale;
      c = dipoleRow[other];
      const u = (terms[at + 2] = c[m] + t * (c[m + 1] + t * (c[m + 2] + t * c[m + 3])));
      terms[at + 3] = (c[m + 1] + t * (2 * c[m + 2] + 3 * t * c[m + 3])) * scale;
      c = quadrupoleRow[other];
      const w = (terms[at + 4] = c[m] + t * (c[m + 1] + t * (c[m + 2] + t * c[m + 3])));
      terms[at + 5] = (c[m + 1] + t * (2 * c[m + 2] + 3 * t * c[m + 3])) * scale;

      muX += u * x;
      muY += u * y;
      muZ += u * z;
      xx += w * x * x;
      yy += w * y * y;
      zz += w * z * z;
      yz += w * y * z;
      xz += w * x * z;
      xy += w * x * y;
    }
    const mean = (xx + yy + zz) / 3;
    xx -= mean;
    yy -= mean;
    zz -= mean;
    embedding.energy(species, density, embedded);
    const slope = embedded[1];

    for (let k = 0, at = 0; k < 3 * count; k += 3, at += STRIDE) {
      const x = bonds[k];
      const y = bonds[k + 1];
      const z = bonds[k + 2];
      const lambdaX = xx * x + xy * y + xz * z;
      const lambdaY = xy * x + yy * y + yz * z;
      const lambdaZ = xz * x + yz * y + zz * z;
      const angular =
        terms[at + 3] * (muX * x + muY * y + muZ * z) +
        terms[at + 5] * (lambdaX * x + lambdaY * y + lambdaZ * z);
      const tension = 0.5 * terms[at] + slope * terms[at + 1] + energyUnit * angular;
      const u = energyUnit * terms[at + 2];
      const twiceW = 2 * energyUnit * terms[at + 4];
      gradient[k] = tension * x + u * muX + twiceW * lambdaX;
      gradient[k + 1] = tension * y + u * muY + twiceW * lambdaY;
      gradient[k + 2] = tension * z + u * muZ + twiceW * lambdaZ;
    }
    const dipoleEnergy = 0.5 * (muX * muX + muY * muY + muZ * muZ);
    const quadrupoleEnergy = 0.5 * (xx * xx + yy * yy + zz * zz) + yz * yz + xz * xz + xy * xy;
    return 0.5 * pairSum + embedded[0] + energyUnit * (dipoleEnergy + quadrupoleEnergy);
  }

  return { ...description, evaluate };
}

/**
 * The angular-dependent potential in a LAMMPS `adp` file. To the embedded-atom energy it adds ½ |μ|² + ½ |λ|², where
 * μ = Σ u(r) b is the dipole of the bonds b, and λ is the traceless part of their quadrupole Σ w(r) b ⊗ b.
 */
export function parseAdp(text: string, name: string): SitePotential {
  return repairable(readEamFile(text, name, FURTHER_SETS), potentialFromFile);
}
