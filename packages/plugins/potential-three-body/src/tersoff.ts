import type { Site, SitePotential } from "@optatc/core";
import { missingEntry, type ParameterFile } from "./parameter-file.js";

/**
 * The parameters of a triplet i j k, in one form for every variant. The entry i j j gives those of the bond i-j, and
 * i j k says how a bond i-k weakens it.
 */
export interface TersoffTerm {
  /** The cutoff function falls from 1 at `middle` − `halfWidth` to 0 at `middle` + `halfWidth`. */
  readonly middle: number;
  readonly halfWidth: number;
  /** The weight of its third harmonic: 0, or ⅛ for two continuous derivatives. */
  readonly harmonic: number;
  /** A bond's energy is f (A e^(−λ₁r) + c₀ − b B e^(−λ₂r)), of which each atom has half. */
  readonly A: number;
  readonly lambda1: number;
  readonly c0: number;
  readonly B: number;
  readonly lambda2: number;
  /** The bond order is b = (1 + (βζ)^η)^(−δ/η). */
  readonly beta: number;
  readonly eta: number;
  readonly delta: number;
  /** Each other bond adds f(r′) g(θ) exp((λ₃ (r − r′))^m) to ζ, with m = 3 if `cubic` and 1 otherwise. */
  readonly lambda3: number;
  readonly cubic: boolean;
  /** With x = cos θ − h, g = c₁ + c₂ x² / (c₃ + x²) · (1 + c₄ e^(−c₅x²)). */
  readonly h: number;
  readonly c1: number;
  readonly c2: number;
  readonly c3: number;
  readonly c4: number;
  readonly c5: number;
  /** The screened nuclear repulsion that takes over at short range, if any. */
  readonly nuclei: Nuclei | undefined;
}

/** The Ziegler-Biersack-Littmark repulsion strength · φ(r / screening) / r, and the Fermi function that blends it in. */
export interface Nuclei {
  readonly strength: number;
  readonly screening: number;
  readonly radius: number;
  readonly sharpness: number;
}

/** The weights and decay rates of the universal screening function φ. */
const SCREENING_WEIGHTS = [0.1818, 0.5099, 0.2802, 0.02817];
const SCREENING_RATES = [3.2, 0.9423, 0.4029, 0.2016];
/** LAMMPS holds the exponential in ζ to e to this power, which is 1e30. */
const LARGEST_EXPONENT = 69.0776;

/** The numbers kept for each bond: its direction, r and 1/r, then the derivatives of one ζ along it and by its angle. */
const STRIDE = 7;

/** Writes the cutoff function and its slope, for an `r` that is short of its end. */
function fade({ middle, halfWidth, harmonic }: TersoffTerm, r: number, out: Float64Array): void {
  if (r <= middle - halfWidth) {
    out[0] = 1;
    out[1] = 0;
    return;
  }
  const rate = Math.PI / (2 * halfWidth);
  const sine = Math.sin(rate * (r - middle));
  out[0] = 0.5 * (1 - sine * (1 + 4 * harmonic * (1 - sine * sine)));
  out[1] = -0.5 * rate * Math.cos(rate * (r - middle)) * (1 + 4 * harmonic * (1 - 3 * sine * sine));
}

/** Blends the nuclear repulsion into `out`, which holds a bond's energy, its slope, and its derivative by ζ. */
function blendNuclei({ strength, screening, radius, sharpness }: Nuclei, r: number, out: Float64Array): void {
  let energy = 0;
  let slope = 0;
  for (let k = 0; k < SCREENING_RATES.length; k++) {
    const rate = SCREENING_RATES[k] / screening;
    const part = (strength * SCREENING_WEIGHTS[k] * Math.exp(-rate * r)) / r;
    energy += part;
    slope -= part * (rate + 1 / r);
  }
  const share = 1 / (1 + Math.exp(sharpness * (r - radius)));
  out[1] += share * (slope - out[1] - sharpness * (1 - share) * (energy - out[0]));
  out[0] += share * (energy - out[0]);
  out[2] *= 1 - share;
}

/** Writes a bond's whole energy, its slope, and its derivative by ζ. */
function bondEnergy(term: TersoffTerm, r: number, zeta: number, out: Float64Array): void {
  let order = 1;
  let orderSlope = 0;
  if (term.beta * zeta > 0) {
    // With logarithms, since (βζ)^η overflows, and two of them cost less than two powers.
    const logPower = term.eta * Math.log(term.beta * zeta);
    const small = Math.exp(-Math.abs(logPower));
    order = Math.exp((-term.delta / term.eta) * (Math.max(logPower, 0) + Math.log(1 + small)));
    orderSlope = (-term.delta * order * (logPower > 0 ? 1 : small)) / ((1 + small) * zeta);
  }
  fade(term, r, out);
  const f = out[0];
  const repulsion = term.A * Math.exp(-term.lambda1 * r);
  const attraction = term.B * Math.exp(-term.lambda2 * r);
  const bare = repulsion + term.c0 - order * attraction;
  out[0] = f * bare;
  out[1] = out[1] * bare + f * (term.lambda2 * order * attraction - term.lambda1 * repulsion);
  out[2] = -f * attraction * orderSlope;
  if (term.nuclei !== undefined) blendNuclei(term.nuclei, r, out);
}

/** The site energy of a Tersoff potential. `terms` is laid out as the file's entries are. */
export function tersoffEnergy(
  file: ParameterFile,
  terms: readonly (TersoffTerm | undefined)[],
): SitePotential["evaluate"] {
  const kinds = file.species.length;
  const out = new Float64Array(3);
  let scratch = new Float64Array(STRIDE * 32);

  return ({ species, count, bonds, neighbourSpecies }: Site, gradient: Float64Array): number => {
    if (scratch.length < STRIDE * count) scratch = new Float64Array(2 * STRIDE * count);
    const kept = scratch;
    for (let j = 0, at = 0; j < 3 * count; j += 3, at += STRIDE) {
      const r = Math.sqrt(bonds[j] ** 2 + bonds[j + 1] ** 2 + bonds[j + 2] ** 2);
      const inverse = 1 / r;
      kept[at] = bonds[j] * inverse;
      kept[at + 1] = bonds[j + 1] * inverse;
      kept[at + 2] = bonds[j + 2] * inverse;
      kept[at + 3] = r;
      kept[at + 4] = inverse;
    }

    let energy = 0;
    for (let j = 0; j < count; j++) {
      const kind = neighbourSpecies[j];
      const row = (species * kinds + kind) * kinds;
      const pair = terms[row + kind] ?? missingEntry(file, species, kind, kind);
      const r = kept[STRIDE * j + 3];
      if (r >= pair.middle + pair.halfWidth) continue;
      const x = kept[STRIDE * j];
      const y = kept[STRIDE * j + 1];
      const z = kept[STRIDE * j + 2];
      const inverse = kept[STRIDE * j + 4];

      // ζ and its derivatives: along this bond, and along and towards each other one.
      let zeta = 0;
      let zetaAlong = 0;
      for (let k = 0, at = 0; k < count; k++, at += STRIDE) {
        kept[at + 5] = kept[at + 6] = 0;
        if (k === j) continue;
        const term =
          terms[row + neighbourSpecies[k]] ?? missingEntry(file, species, kind, neighbourSpecies[k]);
        const other = kept[at + 3];
        if (other >= term.middle + term.halfWidth) continue;
        const cosine = x * kept[at] + y * kept[at + 1] + z * kept[at + 2];
        const bend = cosine - term.h;
        const square = bend * bend;
        const saturation = 1 / (term.c3 + square);
        const bump = term.c4 === 0 ? 0 : term.c4 * Math.exp(-term.c5 * square);
        const g = term.c1 + term.c2 * square * saturation * (1 + bump);
        const gSlope =
          2 * bend * term.c2 * saturation * (term.c3 * saturation * (1 + bump) - term.c5 * square * bump);
        let boost = 1;
        let boostRate = 0;
        if (term.lambda3 !== 0) {
          const lead = term.lambda3 * (r - other);
          const exponent = term.cubic ? lead * lead * lead : lead;
          boost = exponent > LARGEST_EXPONENT ? 1e30 : Math.exp(exponent);
          boostRate = term.cubic ? 3 * term.lambda3 * lead * lead : term.lambda3;
        }
        fade(term, other, out);
        const value = out[0] * g * boost;
        const byCosine = out[0] * gSlope * boost;
        zeta += value;
        zetaAlong += value * boostRate - byCosine * cosine * inverse;
        kept[at + 5] = out[1] * g * boost - value * boostRate - byCosine * cosine * kept[at + 4];
        kept[at + 6] = byCosine;
      }

      bondEnergy(pair, r, zeta, out);
      energy += 0.5 * out[0];
      const byZeta = 0.5 * out[2];
      const along = 0.5 * out[1] + byZeta * zetaAlong;
      let ownX = along * x;
      let ownY = along * y;
      let ownZ = along * z;
      for (let k = 0, at = 0; k < 3 * count; k += 3, at += STRIDE) {
        const otherAlong = byZeta * kept[at + 5];
        const turn = byZeta * kept[at + 6] * inverse;
        const otherTurn = byZeta * kept[at + 6] * kept[at + 4];
        ownX += turn * kept[at];
        ownY += turn * kept[at + 1];
        ownZ += turn * kept[at + 2];
        gradient[k] += otherAlong * kept[at] + otherTurn * x;
        gradient[k + 1] += otherAlong * kept[at + 1] + otherTurn * y;
        gradient[k + 2] += otherAlong * kept[at + 2] + otherTurn * z;
      }
      gradient[3 * j] += ownX;
      gradient[3 * j + 1] += ownY;
      gradient[3 * j + 2] += ownZ;
    }
    return energy;
  };
}
