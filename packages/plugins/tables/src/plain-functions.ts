import {
  attempt,
  checkDescription,
  didYouMean,
  InputError,
  reason,
  show,
  UNNAMED,
  type CrystalHint,
  type CubicTable,
  type SitePotential,
} from "@optatc/core";
import { tabulate } from "./cubic-table.js";
import { potentialFromCurves, potentialFromTables, type Curve } from "./embedded-atom.js";
import { repairable } from "./repair.js";

/** What {@link pairPotential} and {@link eamPotential} take besides their functions. */
export interface PlainPotentialOptions extends CrystalHint {
  /** The distance at which the functions end. They and their slopes should reach zero there. */
  readonly cutoff?: number;
  /** In place of a cutoff: each atom sees this many neighbour shells of the undeformed lattice. */
  readonly shells?: number;
  /** The name shown in results and messages. Default: the plugin's path. */
  readonly name?: string;
  /** `metal` (the default) means eV and Å. */
  readonly units?: "metal" | "reduced";
  /** The element names, which the functions receive. Leave it out for one species that goes by any name. */
  readonly species?: readonly string[];
  /** One hint for each species. For the first, `lattice`, `a` and `mass` can be given directly. */
  readonly crystals?: readonly CrystalHint[];
}

/** A pair potential as a plain function. */
export interface PairPotentialOptions extends PlainPotentialOptions {
  /** The energy φ of two atoms at distance `r`. Each atom gets half. */
  readonly energy: (r: number, first: string, second: string) => number;
}

/** An embedded-atom potential as plain functions. */
export interface EamPotentialOptions extends PlainPotentialOptions {
  /** The energy φ of two atoms at distance `r`. Each atom gets half. */
  readonly pair: (r: number, first: string, second: string) => number;
  /** The density ρ that an atom of element `source` gives at an atom of element `host`. */
  readonly density: (r: number, source: string, host: string) => number;
  /** The energy F of an atom in the summed density of its neighbours. */
  readonly embedding: (density: number, element: string) => number;
}

type Plain = (x: number) => number;
type Authored = (x: number, first: string, second: string) => number;

const COMMON_KEYS = ["cutoff", "shells", "name", "units", "species", "crystals", "lattice", "a", "mass"];
/** Difference steps, as fractions of the argument. Functions of distance are steep, and get the shorter one. */
const DISTANCE_STEP = 2 ** -13;
const DENSITY_STEP = 2 ** -11;
/** A smaller density counts as zero. It also stands in for zero where F(0) is a limit, as for ρ ln ρ. */
const TINY_DENSITY = 1e-100;

/** Differentiates by five-point differences whose steps are relative, and so never cross zero. */
function differentiated(value: Plain, relativeStep: number): Curve {
  return (x, out) => {
    const step = x + relativeStep * x - x;
    const centre = value(x);
    const ahead = value(x + step) - centre;
    const behind = value(x - step) - centre;
    const farAhead = value(x + 2 * step) - centre;
    const farBehind = value(x - 2 * step) - centre;
    out[0] = centre;
    out[1] = (8 * (ahead - behind) - (farAhead - farBehind)) / (12 * step);
    out[2] = (16 * (ahead + behind) - (farAhead + farBehind)) / (12 * step * step);
  };
}

/** An author's function for given elements, made to throw an `InputError` unless it returns a usable number. */
function checked(
  options: PlainPotentialOptions,
  [key, authored]: readonly [string, Authored],
  elements: readonly string[],
  wallRadius = -Infinity,
): Plain {
  const [first, second = ""] = elements;
  const failure = (x: number, outcome: string, cause?: unknown): InputError => {
    const input = [x, ...(options.species ? elements.map(show) : [])].join(", ");
    const message = `The potential ${options.name || UNNAMED}: ${key}(${input}) ${outcome}`;
    return new InputError(message, { cause });
  };
  return (x) => {
    let value: number;
    try {
      value = authored(x, first, second);
    } catch (error) {
      throw failure(x, `threw: ${reason(error)}`, error);
    }
    if (Number.isFinite(value) || (x <= wallRadius && (value === Infinity || value === -Infinity)))
      return value;
    throw failure(x, `returned ${show(value)}. It must return a finite number there.`);
  };
}

/** F and its derivatives. Densities down to `-rounding` count as zero, since tables can dip below it at the cutoff. */
function embeddingCurve(value: Plain, rounding: number): Curve {
  const curve = differentiated(value, DENSITY_STEP);
  let isolated: number | undefined;
  return (density, out) => {
    if (density > TINY_DENSITY || density < -rounding) return curve(density, out);
    out[0] = isolated ??= attempt(() => value(0)) ?? value(TINY_DENSITY);
    out[1] = out[2] = 0;
  };
}

/** A density that is lost in the interpolation error of these tables near their end. */
function roundingOf(tables: readonly CubicTable[]): number {
  let largest = 0;
  for (const { coefficients } of tables)
    for (let k = coefficients.length / 2; k < coefficients.length; k += 400)
      largest = Math.max(largest, Math.abs(coefficients[k]));
  return 1e-10 * largest;
}

/** Refuses options that lack one of the functions `keys`, or that hold a key beyond those, the `others` and the common ones. */
export function checkOptions(
  maker: string,
  options: PlainPotentialOptions,
  keys: readonly string[],
  others: readonly string[] = [],
): void {
  if (typeof options !== "object" || options === null)
    throw new InputError(
      `${maker} takes { cutoff, ${[...keys, ...others].join(", ")} }, not ${show(options)}.`,
    );
  const name = options.name || UNNAMED;
  const known = [...keys, ...others, ...COMMON_KEYS];
  for (const key of Object.keys(options)) {
    if (known.includes(key)) continue;
    const cure = didYouMean(key, known) || `It takes ${known.join(", ")}.`;
    throw new InputError(`The potential ${name}: ${maker} has no option "${key}". ${cure}`);
  }
  for (const key of keys) {
    const value: unknown = Reflect.get(options, key);
    if (typeof value !== "function")
      throw new InputError(`The potential ${name}: ${key} must be a function, not ${show(value)}.`);
  }
}

/** What a potential says of itself, from its checked options. */
export function descriptionOf(
  options: PlainPotentialOptions,
): Pick<SitePotential, "name" | "units" | "species" | "crystals"> {
  const { units, species, lattice, a, mass } = options;
  const name = options.name || UNNAMED;
  const hinted = lattice !== undefined || a !== undefined || mass !== undefined;
  const crystals = options.crystals ?? (hinted ? [{ lattice, a, mass }] : undefined);
  checkDescription(name, { ...options, crystals });
  return { name, units, species, crystals };
}

function build(
  options: PlainPotentialOptions,
  pair: readonly [string, Authored],
  many?: Pick<EamPotentialOptions, "density" | "embedding">,
): SitePotential {
  const description = descriptionOf(options);
  const [{ name, species }, { shells }] = [description, options];
  const cutoff = shells === undefined ? (options.cutoff as number) : Infinity;
  const wallRadius = shells === undefined ? cutoff / 2 : -Infinity;
  const elements = species ?? [""];
  const pairs = elements.map((i) => elements.map((j) => checked(options, pair, [i, j], wallRadius)));
  const densities = elements.map((host) =>
    many
      ? elements.map((source) => checked(options, ["density", many.density], [source, host], wallRadius))
      : [],
  );
  const embeddingWith = (
    embedding: EamPotentialOptions["embedding"],
    rounding: (species: number) => number,
  ): ((species: number, density: number, out: Float64Array) => void) => {
    const curves = elements.map((element, i) =>
      embeddingCurve(checked(options, ["embedding", embedding], [element]), rounding(i) + TINY_DENSITY),
    );
    return (index, density, out) => curves[index](density, out);
  };

  if (shells !== undefined) {
    const curves = (rows: Plain[][]): Curve[][] =>
      rows.map((row) => row.map((value) => differentiated(value, DISTANCE_STEP)));
    const embedding = many && { density: curves(densities), energy: embeddingWith(many.embedding, () => 0) };
    return potentialFromCurves({ ...description, shells }, { pair: curves(pairs), embedding });
  }

  const lower = pairs.map((row, i) =>
    row.slice(0, i + 1).map((value, j) => {
      for (const r of [0.53 * cutoff, 0.71 * cutoff, 0.89 * cutoff]) {
        if (i === j || Math.abs(value(r) - pairs[j][i](r)) <= 1e-9 * Math.abs(value(r))) continue;
        throw new InputError(
          `The potential ${name}: ${pair[0]}(${r}, "${elements[i]}", "${elements[j]}") changes when the elements ` +
            `are swapped. A pair has one energy: return it for both orders.`,
        );
      }
      return tabulate((r) => r * value(r), cutoff);
    }),
  );
  const density = densities.map((row) => row.map((value) => tabulate(value, cutoff)));
  const tables = {
    pair: elements.map((_, i) => elements.map((_, j) => lower[Math.max(i, j)][Math.min(i, j)])),
    embedding: many && { density, energy: embeddingWith(many.embedding, (i) => roundingOf(density[i])) },
  };
  return repairable({ description: { ...description, cutoff }, tables, further: [] }, (set) =>
    potentialFromTables(set.description, set.tables),
  );
}

/** The potential ½ Σ φ(r), from a plain function. Its derivatives are supplied, and it runs as fast as a built-in one. */
export function pairPotential(options: PairPotentialOptions): SitePotential {
  checkOptions("pairPotential", options, ["energy"]);
  return build(options, ["energy", options.energy]);
}

/** The potential F(Σ ρ(r)) + ½ Σ φ(r), from plain functions. Their derivatives are supplied. */
export function eamPotential(options: EamPotentialOptions): SitePotential {
  checkOptions("eamPotential", options, ["pair", "density", "embedding"]);
  return build(options, ["pair", options.pair], options);
}
