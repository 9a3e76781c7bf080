import { InputError, type Site, type SitePotential } from "@optatc/core";
import { withCrystalHints } from "./crystal-hints.js";
import {
  entryError,
  leadingEntries,
  missingEntry,
  namedValues,
  readParameterFile,
  type ParameterFile,
} from "./parameter-file.js";

const COLUMNS = ["epsilon", "sigma", "a", "lambda", "gamma", "costheta0", "A", "B", "p", "q", "tol"] as const;
type Parameters = Record<(typeof COLUMNS)[number], number>;

/** The largest power of σ/r. Published ones are under 20. */
const MAX_POWER = 60;

/** The numbers kept for each bond: its direction, 1/r, the three-body factor g, and g′/g. */
const STRIDE = 6;

/** What depends on one bond: ½ φ = (repulsion (σ/r)ᵖ − attraction (σ/r)^q) e^(σ/(r − end)), and g = e^(γσ/(r − end)). */
interface Pair {
  readonly repulsion: number;
  readonly attraction: number;
  readonly sigma: number;
  readonly p: number;
  readonly q: number;
  readonly gamma: number;
  readonly end: number;
  /** Bonds count up to here: `end`, or less if the file has a `tol`. */
  readonly cutoff: number;
}

/** The energy of an angle, apart from the factors g of its bonds: strength (cos θ − cosine)² + floor. */
interface Angle {
  readonly strength: number;
  readonly cosine: number;
  readonly floor: number;
}

function pairOf({ epsilon, sigma, a, gamma, A, B, p, q, tol }: Parameters): Pair {
  const end = a * sigma;
  const cutoff = tol > 0 ? end + (Math.min(gamma, 1) * sigma) / Math.log(Math.min(tol, 0.01)) : end;
  const attraction = (A * epsilon) / 2;
  return { repulsion: B * attraction, attraction, sigma, p, q, gamma, end, cutoff };
}

/** The mean of the entries i j k and i k j. Where they differ, LAMMPS takes one or the other by the atoms' order. */
function angleOf(first: Parameters, second: Parameters): Angle {
  const [u, v] = [first, second].map(({ lambda, epsilon }) => (lambda * epsilon) / 2);
  const gap = second.costheta0 - first.costheta0;
  const share = u + v > 0 ? v / (u + v) : 0;
  return { strength: u + v, cosine: first.costheta0 + share * gap, floor: u * share * gap * gap };
}

/** A power, quick for the exponents that nearly every file has. */
function power(x: number, exponent: number): number {
  return exponent === 4 ? x * x * (x * x) : exponent === 0 ? 1 : x ** exponent;
}

function siteEnergy(
  file: ParameterFile,
  pairs: readonly (Pair | undefined)[],
  angles: readonly (Angle | undefined)[],
): SitePotential["evaluate"] {
  const kinds = file.species.length;
  let scratch = new Float64Array(STRIDE * 32);
  let near = new Int32Array(32);

  return ({ species, count, bonds, neighbourSpecies }: Site, gradient: Float64Array): number => {
    if (near.length < count)
      [scratch, near] = [new Float64Array(2 * STRIDE * count), new Int32Array(2 * count)];
    const terms = scratch;
    const members = near;
    let energy = 0;
    let kept = 0;
    for (let j = 0; j < count; j++) {
      const kind = neighbourSpecies[j];
      const pair = pairs[species * kinds + kind] ?? missingEntry(file, species, kind, kind);
      const r = Math.sqrt(bonds[3 * j] ** 2 + bonds[3 * j + 1] ** 2 + bonds[3 * j + 2] ** 2);
      if (r >= pair.cutoff) continue;
      const inverse = 1 / r;
      const x = bonds[3 * j] * inverse;
      const y = bonds[3 * j + 1] * inverse;
      const z = bonds[3 * j + 2] * inverse;

      // The pair term.
      const closeness = 1 / (r - pair.end);
      const exponent = pair.sigma * closeness;
      const fade = Math.exp(exponent);
      const repulsion = pair.repulsion * power(pair.sigma * inverse, pair.p) * fade;
      const attraction = pair.attraction * power(pair.sigma * inverse, pair.q) * fade;
      energy += repulsion - attraction;
      let along =
        (pair.q * attraction - pair.p * repulsion) * inverse -
        (repulsion - attraction) * exponent * closeness;

      // The angles between this bond and the earlier ones.
      const g = Math.exp(pair.gamma * exponent);
      const decay = -pair.gamma * exponent * closeness;
      let acrossX = 0;
      let acrossY = 0;
      let acrossZ = 0;
      for (let n = 0, at = 0; n < kept; n++, at += STRIDE) {
        const k = members[n];
        const angle =
          angles[(species * kinds + kind) * kinds + neighbourSpecies[k]] ??
          missingEntry(file, species, kind, neighbourSpecies[k]);
        const cosine = x * terms[at] + y * terms[at + 1] + z * terms[at + 2];
        const bend = cosine - angle.cosine;
        const factor = g * terms[at + 4];
        const value = factor * (angle.strength * bend * bend + angle.floor);
        const byCosine = 2 * factor * angle.strength * bend;
        energy += value;
        const turn = byCosine * inverse;
        along += value * decay - turn * cosine;
        acrossX += turn * terms[at];
        acrossY += turn * terms[at + 1];
        acrossZ += turn * terms[at + 2];
        const otherTurn = byCosine * terms[at + 3];
        const otherAlong = value * terms[at + 5] - otherTurn * cosine;
        gradient[3 * k] += otherAlong * terms[at] + otherTurn * x;
        gradient[3 * k + 1] += otherAlong * terms[at + 1] + otherTurn * y;
        gradient[3 * k + 2] += otherAlong * terms[at + 2] + otherTurn * z;
      }
      gradient[3 * j] = along * x + acrossX;
      gradient[3 * j + 1] = along * y + acrossY;
      gradient[3 * j + 2] = along * z + acrossZ;

      const at = STRIDE * kept;
      terms[at] = x;
      terms[at + 1] = y;
      terms[at + 2] = z;
      terms[at + 3] = inverse;
      terms[at + 4] = g;
      terms[at + 5] = decay;
      members[kept++] = j;
    }
    return energy;
  };
}

/** Whether a text is a LAMMPS `sw` file: its first entry has 11 numbers. A damaged one is known by its `name`. */
export function isStillingerWeber(text: string, name = ""): boolean {
  const [first] = leadingEntries(text);
  // In an `sw/angle/table` file, the 11 numbers are followed by a table's name, its interpolation and its length.
  if (!first || /^[^#\n]*\s(linear|spline)\s+\d/m.test(text.slice(0, 20_000))) return false;
  return first.values.length === COLUMNS.length || /\.sw$/i.test(name);
}

/**
 * The Stillinger-Weber potential in a LAMMPS `sw` file: V = ½ Σ φ(r) + Σ λε (cos θ − cos θ₀)² g(r) g(r′), where the
 * second sum runs over pairs of bonds. `name` appears in results and messages.
 */
export function parseStillingerWeber(text: string, name: string): SitePotential {
  const file = readParameterFile(text, name, COLUMNS);
  const { species, energyUnit } = file;
  const kinds = species.length;
  const parameters = file.entries.map((entry) => {
    if (!entry) return undefined;
    const values = namedValues(name, entry, COLUMNS, ["costheta0"]);
    if (Math.max(values.p, values.q) > MAX_POWER)
      throw entryError(name, entry, `has p or q above the limit of ${MAX_POWER}. Correct it.`);
    return { ...values, epsilon: values.epsilon * energyUnit };
  });
  const pairs = Array.from({ length: kinds ** 2 }, (_, at) => {
    const values = parameters[at * kinds + (at % kinds)];
    return values && pairOf(values);
  });
  const angles = parameters.map((values, at) => {
    const [j, k] = [Math.floor(at / kinds) % kinds, at % kinds];
    const swapped = parameters[at + (k - j) * (kinds - 1)];
    return values && swapped && angleOf(values, swapped);
  });
  const cutoff = pairs.reduce((most, pair) => Math.max(most, pair?.cutoff ?? 0), 0);
  if (cutoff === 0)
    throw new InputError(
      `${name}: no pair of elements has a range. Give sigma and a in an entry such as "Si Si Si".`,
    );
  const evaluate = siteEnergy(file, pairs, angles);
  return withCrystalHints({ name, cutoff, units: "metal", species, evaluate }, (i) => !!pairs[i * kinds + i]);
}
