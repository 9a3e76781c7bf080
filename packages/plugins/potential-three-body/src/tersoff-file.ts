import { InputError, type SitePotential } from "@optatc/core";
import { withCrystalHints } from "./crystal-hints.js";
import { entryError, leadingEntries, namedValues, readParameterFile, type Entry } from "./parameter-file.js";
import { tersoffEnergy, type TersoffTerm } from "./tersoff.js";

const RADIAL = ["lambda2", "B", "R", "D", "lambda1", "A"] as const;
const PLAIN = ["m", "gamma", "lambda3", "c", "d", "costheta0", "n", "beta", ...RADIAL] as const;
const ZBL = [...PLAIN, "Z_i", "Z_j", "ZBLcut", "ZBLexpscale"] as const;
const MOD = ["m", "alpha", "h", "eta", "beta", ...RADIAL, "n", "c1", "c2", "c3", "c4", "c5"] as const;
const MOD_C = [...MOD, "c0"] as const;

/** The columns of LAMMPS's `tersoff`, `tersoff/zbl`, `tersoff/mod` and `tersoff/mod/c`. */
const VARIANTS: readonly (readonly string[])[] = [PLAIN, ZBL, MOD, MOD_C];
/** The columns that may be negative. */
const SIGNED = ["lambda3", "costheta0", "alpha", "h", "c0", "c1", "c2", "c4", "c5"];
/** A cutoff R beyond this many Å shows that the columns are another variant's: there R's place holds an energy. */
const LONGEST_CUTOFF = 20;

/** The Bohr radius in Å and the vacuum's permittivity in e²/(eV Å), rounded as `tersoff/zbl` defines them. */
const BOHR = 0.529;
const PERMITTIVITY = 0.00552635;

/** Whether an entry makes sense with these columns. */
function fits({ values }: Entry, columns: readonly string[]): boolean {
  const [m, R, D] = ["m", "R", "D"].map((column) => values[columns.indexOf(column)]);
  return values.length === columns.length && (m === 1 || m === 3) && D <= R && R < LONGEST_CUTOFF;
}

/** The variant that most entries fit. `tersoff/zbl` and `tersoff/mod/c` have equally many columns. */
function bestColumns(entries: readonly Entry[]): readonly string[] | undefined {
  const scores = VARIANTS.map((columns) => entries.filter((entry) => fits(entry, columns)).length);
  const best = Math.max(...scores);
  return 2 * best > entries.length ? VARIANTS[scores.indexOf(best)] : undefined;
}

function termOf(name: string, entry: Entry, columns: readonly string[], energyUnit: number): TersoffTerm {
  const v = namedValues(name, entry, columns, SIGNED);
  const refuse = (problem: string): never => {
    throw entryError(name, entry, `has ${problem}. Correct it.`);
  };
  if (v.m !== 1 && v.m !== 3) refuse(`m = ${v.m}, which must be 1 or 3`);
  if (v.D > v.R) refuse(`D = ${v.D} above R = ${v.R}`);
  const modified = "eta" in v;
  const isBond = entry.elements[1] === entry.elements[2];
  if (modified && isBond && v.n * v.eta === 0 && v.beta > 0)
    refuse("n or eta = 0, by which the bond order divides");
  if (!modified && v.d === 0 && v.gamma * v.c > 0) refuse("d = 0, by which the angular term divides");
  if (v.Z_i < 1 || v.Z_j < 1) refuse("a nuclear charge below 1");
  const c2 = modified ? v.c2 : v.gamma * v.c && (v.gamma * v.c ** 2) / v.d ** 2;
  return {
    middle: v.R,
    halfWidth: v.D,
    harmonic: modified ? 1 / 8 : 0,
    A: v.A * energyUnit,
    lambda1: v.lambda1,
    c0: (v.c0 ?? 0) * energyUnit,
    B: v.B * energyUnit,
    lambda2: v.lambda2,
    beta: v.beta,
    eta: modified ? v.eta : v.n,
    delta: modified ? v.eta / (2 * v.n) : 0.5,
    lambda3: modified ? v.alpha : v.lambda3,
    cubic: v.m === 3,
    h: modified ? v.h : v.costheta0,
    c1: modified ? v.c1 : v.gamma,
    c2,
    c3: c2 === 0 ? 1 : modified ? v.c3 : v.d ** 2,
    c4: v.c4 ?? 0,
    c5: v.c5 ?? 0,
    nuclei:
      "Z_i" in v
        ? {
            strength: (v.Z_i * v.Z_j) / (4 * Math.PI * PERMITTIVITY),
            screening: (0.8854 * BOHR) / (v.Z_i ** 0.23 + v.Z_j ** 0.23),
            radius: v.ZBLcut,
            sharpness: v.ZBLexpscale,
          }
        : undefined,
  };
}

/** Whether a text is a LAMMPS `tersoff`, `tersoff/zbl`, `tersoff/mod` or `tersoff/mod/c` file. A damaged one is known by its `name`. */
export function isTersoff(text: string, name = ""): boolean {
  const entries = leadingEntries(text);
  if (entries.length === 0) return false;
  if (/\.tersoff(\.(zbl|modc?))?$/i.test(name)) return true;
  // The `gw` and `extep` styles put other formulas behind the same columns, so only a name or a comment tells.
  const isLookalike =
    /\.(gw|extep)\b/i.test(name) ||
    /\bGao\b.*\bWeber\b|\bextep\b|extended tersoff/i.test(text.slice(0, 4000));
  return !isLookalike && bestColumns(entries) !== undefined;
}

/**
 * The bond-order potential in a LAMMPS `tersoff`, `tersoff/zbl`, `tersoff/mod` or `tersoff/mod/c` file.
 * The variant is recognised by content; `name` appears in results and messages.
 */
export function parseTersoff(text: string, name: string): SitePotential {
  const leading = leadingEntries(text);
  const columns =
    bestColumns(leading) ?? VARIANTS.find(({ length }) => length === leading[0]?.values.length) ?? PLAIN;
  const file = readParameterFile(text, name, columns);
  const { species, energyUnit } = file;
  const terms = file.entries.map((entry) => entry && termOf(name, entry, columns, energyUnit));
  const cutoff = terms.reduce((most, term) => Math.max(most, term ? term.middle + term.halfWidth : 0), 0);
  if (cutoff === 0) throw new InputError(`${name}: no entry has a range. Give R and D.`);
  const isPure = (i: number): boolean => !!terms[(i * species.length + i) * species.length + i];
  return withCrystalHints(
    { name, cutoff, units: "metal", species, evaluate: tersoffEnergy(file, terms) },
    isPure,
  );
}
