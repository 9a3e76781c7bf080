import type { EmbeddedAtomForm, Site, SitePotential } from "@optatc/core";

/** Writes a function's value and its first two derivatives at `x` to the start of `out`. */
export type Curve = (x: number, out: Float64Array) => void;

/** The members of a potential that describe it. */
export type PotentialDescription = Omit<SitePotential, "evaluate" | "hessian" | "tables">;

/** The site energy F(Σ ρ(r)) + ½ Σ φ(r) for one species or several, with derivatives and without tables. */
export interface EmbeddedAtomCurves {
  /** `pair[i][j]` is φ between species i and j. */
  readonly pair: readonly (readonly Curve[])[];
  /** Absent for a pair potential. */
  readonly embedding?: {
    /** `density[i][j]` is the density that a neighbour of species j gives at an atom of species i. */
    readonly density: readonly (readonly Curve[])[];
    /** Writes F, F′ and F″ to the start of `out`. */
    energy(species: number, density: number, out: Float64Array): void;
  };
}

// The terms of a site: Σφ and Σρ, then for each bond 1/r, φ′, ρ′, φ″ and ρ″.
const PAIR_SUM = 0;
const DENSITY_SUM = 1;
const FIRST_BOND = 2;
const STRIDE = 5;

/** Fills in the terms of a site. It may leave out second derivatives unless `curvature` is set. */
type Sampler = (site: Site, terms: Float64Array, curvature: boolean) => void;

function tableSampler(form: EmbeddedAtomForm, cutoff: number): Sampler {
  const pairs = form.pair.map((row) => row.map((table) => table.coefficients));
  const densities = form.embedding?.density.map((row) => row.map((table) => table.coefficients));
  const perStep = 1 / form.pair[0][0].step;
  const last = pairs[0][0].length / 4 - 1;
  return ({ species, count, bonds, neighbourSpecies }, terms, curvature) => {
    const pairRow = pairs[species];
    const densityRow = densities?.[species];
    let pairSum = 0;
    let densitySum = 0;
    for (let k = 0, at = FIRST_BOND; k < count; k++, at += STRIDE) {
      const x = bonds[3 * k];
      const y = bonds[3 * k + 1];
      const z = bonds[3 * k + 2];
      const r = Math.sqrt(x * x + y * y + z * z);
      if (r >= cutoff) {
        terms[at] = terms[at + 1] = terms[at + 2] = terms[at + 3] = terms[at + 4] = 0;
        continue;
      }
      const inverse = 1 / r;
      const position = r * perStep;
      let piece = position | 0;
      if (piece > last) piece = last;
      let t = position - piece;
      if (t > 1) t = 1;
      const m = 4 * piece;
      const c = pairRow[neighbourSpecies[k]];
      const pair = (c[m] + t * (c[m + 1] + t * (c[m + 2] + t * c[m + 3]))) * inverse;
      const slope = ((c[m + 1] + t * (2 * c[m + 2] + 3 * t * c[m + 3])) * perStep - pair) * inverse;
      pairSum += pair;
      terms[at] = inverse;
      terms[at + 1] = slope;
      if (curvature)
        terms[at + 3] = ((2 * c[m + 2] + 6 * t * c[m + 3]) * perStep * perStep - 2 * slope) * inverse;
      if (densityRow === undefined) continue;
      const d = densityRow[neighbourSpecies[k]];
      densitySum += d[m] + t * (d[m + 1] + t * (d[m + 2] + t * d[m + 3]));
      terms[at + 2] = (d[m + 1] + t * (2 * d[m + 2] + 3 * t * d[m + 3])) * perStep;
      if (curvature) terms[at + 4] = (2 * d[m + 2] + 6 * t * d[m + 3]) * perStep * perStep;
    }
    terms[PAIR_SUM] = pairSum;
    terms[DENSITY_SUM] = densitySum;
  };
}

function curveSampler({ pair, embedding }: EmbeddedAtomCurves): Sampler {
  const out = new Float64Array(3);
  return ({ species, count, bonds, neighbourSpecies }, terms) => {
    terms[PAIR_SUM] = terms[DENSITY_SUM] = 0;
    for (let k = 0, at = FIRST_BOND; k < count; k++, at += STRIDE) {
      const x = bonds[3 * k];
      const y = bonds[3 * k + 1];
      const z = bonds[3 * k + 2];
      const r = Math.sqrt(x * x + y * y + z * z);
      terms[at] = 1 / r;
      pair[species][neighbourSpecies[k]](r, out);
      terms[PAIR_SUM] += out[0];
      terms[at + 1] = out[1];
      terms[at + 3] = out[2];
      if (embedding === undefined) continue;
      embedding.density[species][neighbourSpecies[k]](r, out);
      terms[DENSITY_SUM] += out[0];
      terms[at + 2] = out[1];
      terms[at + 4] = out[2];
    }
  };
}

/** The energy, gradient and Hessian of F(Σ ρ) + ½ Σ φ, whichever way its terms are sampled. */
function siteEnergy(
  sample: Sampler,
  embedding: Pick<NonNullable<EmbeddedAtomForm["embedding"]>, "energy"> | undefined,
): Pick<SitePotential, "evaluate" | "hessian"> {
  let scratch = new Float64Array(FIRST_BOND + STRIDE * 128);
  const embedded = new Float64Array(3);

  function termsOf(site: Site, curvature: boolean): Float64Array {
    if (scratch.length < FIRST_BOND + STRIDE * site.count)
      scratch = new Float64Array(FIRST_BOND + 2 * STRIDE * site.count);
    sample(site, scratch, curvature);
    embedding?.energy(site.species, scratch[DENSITY_SUM], embedded);
    return scratch;
  }

  return {
    evaluate(site, gradient) {
      const terms = termsOf(site, false);
      const { count, bonds } = site;
      const slope = embedded[1];
      for (let k = 0, at = FIRST_BOND; k < 3 * count; k += 3, at += STRIDE) {
        const tension = (0.5 * terms[at + 1] + slope * terms[at + 2]) * terms[at];
        gradient[k] = tension * bonds[k];
        gradient[k + 1] = tension * bonds[k + 1];
        gradient[k + 2] = tension * bonds[k + 2];
      }
      return 0.5 * terms[PAIR_SUM] + embedded[0];
    },

    hessian(site, out) {
      const terms = termsOf(site, true);
      const { bonds } = site;
      const size = 3 * site.count;
      const slope = embedded[1];
      const curvature = embedded[2];
      for (let k = 0, at = FIRST_BOND; k < size; k += 3, at += STRIDE) {
        const inverse = terms[at];
        const tension = (0.5 * terms[at + 1] + slope * terms[at + 2]) * inverse;
        const stiffness = (0.5 * terms[at + 3] + slope * terms[at + 4] - tension) * inverse * inverse;
        for (let row = k; row < k + 3; row++) {
          if (curvature !== 0) {
            const left = curvature * terms[at + 2] * inverse * bonds[row];
            for (let l = 0, other = FIRST_BOND; l < size; l += 3, other += STRIDE) {
              const factor = left * terms[other + 2] * terms[other];
              out[row * size + l] = factor * bonds[l];
              out[row * size + l + 1] = factor * bonds[l + 1];
              out[row * size + l + 2] = factor * bonds[l + 2];
            }
          }
          for (let column = k; column < k + 3; column++)
            out[row * size + column] += stiffness * bonds[row] * bonds[column];
          out[row * size + row] += tension;
        }
      }
    },
  };
}

/** The tables behind each `evaluate` and `hessian` that `potentialFromTables` made. */
const sources = new WeakMap<object, EmbeddedAtomForm>();

/** Whether a potential's methods do nothing but read its tables. */
export function isMadeFromTables({ evaluate, hessian, tables }: SitePotential): boolean {
  return (
    tables !== undefined && [evaluate, hessian].every((method) => method && sources.get(method) === tables)
  );
}

/** The potential that a set of tables defines. */
export function potentialFromTables(
  description: PotentialDescription,
  tables: EmbeddedAtomForm,
): SitePotential {
  const methods = siteEnergy(tableSampler(tables, description.cutoff), tables.embedding);
  for (const method of Object.values(methods)) sources.set(method, tables);
  return { ...description, ...methods, tables };
}

/** The potential that a set of curves defines on a fixed stencil of `shells`. It has no cutoff and no tables. */
export function potentialFromCurves(
  description: Omit<PotentialDescription, "cutoff"> & { readonly shells: number },
  curves: EmbeddedAtomCurves,
): SitePotential {
  return { ...description, cutoff: Infinity, ...siteEnergy(curveSampler(curves), curves.embedding) };
}
