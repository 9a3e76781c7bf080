import { InputError, show, type SitePotential } from "@optatc/core";
import { checkOptions, descriptionOf, type PlainPotentialOptions } from "@optatc/tables";
import { termOf, type Parameter } from "./evaluate.js";
import { compile } from "./generate.js";
import { FormulaError, parse } from "./parse.js";

/** A many-body potential as a formula. */
export interface ManyBodyPotentialOptions extends PlainPotentialOptions {
  /**
   * Definitions such as `f(r) = exp(-r)`, and then the energy of one atom `i`. `sum(j, …)` runs over its neighbours, and
   * leaves out those of the sums around it. They have `r[j]`, `x[j]`, `y[j]`, `z[j]`, `cos[j, k]` and `r[j, k]`.
   */
  readonly energy: string;
  /** The numbers that the formula names. Lists, nested up to three deep, go by species and are read as in `A[i, j]`. */
  readonly parameters?: Readonly<
    Record<string, number | readonly (number | readonly (number | readonly number[])[])[]>
  >;
}

/** How deep a value is nested in lists of `length` entries, or NaN if it is no such list of finite numbers. */
function rankOf(value: unknown, length: number): number {
  if (!Array.isArray(value)) return Number.isFinite(value) ? 0 : NaN;
  const ranks = value.map((entry) => rankOf(entry, length));
  return value.length === length && ranks.every((rank) => rank === ranks[0]) ? 1 + ranks[0] : NaN;
}

/** A potential of any form, from a formula of one atom's energy. Its gradient is derived from the formula, and is exact to rounding. */
export function manyBodyPotential(options: ManyBodyPotentialOptions): SitePotential {
  checkOptions("manyBodyPotential", options, [], ["energy", "parameters"]);
  const description = descriptionOf(options);
  const { energy, shells, cutoff = Infinity, parameters: given } = options;
  const refuse = (problem: string): never => {
    throw new InputError(`The potential ${description.name}: ${problem}`);
  };
  if (typeof energy !== "string")
    refuse(`energy must be a formula in a string, such as "sum(j, exp(-r[j]))", not ${show(energy)}.`);
  const speciesCount = description.species?.length ?? 1;
  const tables: Float64Array[] = [];
  const parameters = new Map<string, Parameter>(options.cutoff === undefined ? [] : [["cutoff", cutoff]]);
  for (const [name, value] of Object.entries(given ?? {})) {
    const rank = rankOf(value, speciesCount);
    if (!(rank <= 3))
      refuse(
        `the parameter ${name} is ${show(value)}. Give a finite number, or lists with an entry for each of its ${speciesCount} species.`,
      );
    if (typeof value === "number") parameters.set(name, value);
    else parameters.set(name, { rank, table: tables.push(Float64Array.from(value.flat(2))) - 1 });
  }
  try {
    const evaluate = compile(termOf(parse(energy), parameters), tables, speciesCount);
    return { ...description, cutoff, shells, evaluate };
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    return refuse(
      `in line ${error.line} of its energy, "${energy.split("\n")[error.line - 1].trim()}": ${error.message}`,
    );
  }
}
