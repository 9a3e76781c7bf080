import {
  checkDescription,
  reason,
  show,
  UNNAMED,
  InputError,
  type CubicTable,
  type EmbeddedAtomForm,
  type Site,
  type SitePotential,
} from "@optatc/core";
import { isMadeFromTables, potentialFromTables } from "@optatc/tables";

const guarded = new WeakSet<object>();

/** Which contract a plugin's default export claims, judged by its methods. */
export function pluginKind(value: unknown): "potential" | "engine" | "solver" | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  if ("evaluate" in value) return "potential";
  if ("open" in value || "range" in value) return "engine";
  if ("factorize" in value || "kinds" in value) return "solver";
  return "cutoff" in value || "shells" in value ? "potential" : undefined;
}

/** The index of the first of `length` entries that is not finite, or −1. */
export function firstNonFinite(values: Float64Array, length: number): number {
  for (let k = 0; k < length; k++) if (values[k] - values[k] !== 0) return k;
  return -1;
}

/** A plugin's own name, or else its label, and the title under which messages show both. */
export function pluginName(given: unknown, label: string): { name: string; title: string } {
  const name = typeof given === "string" && given !== "" && given !== UNNAMED ? given : label;
  return { name, title: name === label ? name : `${name} (${label})` };
}

function describeSite(site: Site, species: readonly string[] | undefined): string {
  const bonds = Array.from({ length: site.count }, (_, k) => {
    const vector = [...site.bonds.subarray(3 * k, 3 * k + 3)];
    return { vector, length: Math.hypot(...vector), element: species?.[site.neighbourSpecies[k]] };
  }).sort((a, b) => a.length - b.length);
  const atom = species ? `an atom of ${species[site.species]}` : "an atom";
  if (bonds.length === 0) return `${atom} with no neighbours`;
  const round = (value: number): number => Number(value.toPrecision(8));
  const listed = bonds
    .slice(0, 4)
    .map(({ vector, element }) => `${element ?? ""}(${vector.map(round).join(", ")})`)
    .join(", ");
  if (bonds.length === 1)
    return `${atom} with one neighbour, at distance ${round(bonds[0].length)}: ${listed}`;
  const range = `${round(bonds[0].length)} to ${round(bonds[bonds.length - 1].length)}`;
  return `${atom} with ${bonds.length} neighbours at distances ${range}, the nearest at ${listed}`;
}

function checkTables(title: string, tables: EmbeddedAtomForm, count: number): void {
  const first: CubicTable | undefined = tables?.pair?.[0]?.[0];
  const length = first?.coefficients?.length ?? 0;
  const fits = (table: CubicTable | undefined): boolean =>
    table?.coefficients instanceof Float64Array &&
    table.step > 0 &&
    table.step === first?.step &&
    table.coefficients.length === length &&
    firstNonFinite(table.coefficients, length) < 0;
  const square = (rows: readonly (readonly CubicTable[])[]): boolean =>
    Array.isArray(rows) &&
    rows.length === count &&
    rows.every((row) => Array.isArray(row) && row.length === count && row.every(fits));
  const valid =
    length > 0 &&
    length % 4 === 0 &&
    square(tables.pair) &&
    (!tables.embedding ||
      (square(tables.embedding.density) && typeof tables.embedding.energy === "function"));
  if (!valid)
    throw new InputError(
      `The potential ${title}: tables must hold ${count} × ${count} finite cubic tables on one grid. ` +
        `Leave tables out, or let pairPotential or eamPotential make them.`,
    );
}

function checkShape(value: unknown, label: string): SitePotential {
  const potential = value as SitePotential | undefined;
  if (typeof value !== "object" || typeof potential?.evaluate !== "function")
    throw new InputError(
      `The plugin ${label} exports ${show(value)}, which is ${pluginKind(value) === "solver" ? "a solver, " : ""}` +
        `not a potential. Its default export must be pairPotential({ cutoff, energy }), eamPotential({ … }), ` +
        `or an object with cutoff and evaluate(site, gradient), or an engine with range, species and open.`,
    );
  const { title } = pluginName(potential.name, label);
  checkDescription(title, potential);
  if (potential.hessian !== undefined && typeof potential.hessian !== "function")
    throw new InputError(
      `The potential ${title}: hessian must be a function, not ${show(potential.hessian)}.`,
    );
  if (potential.tables !== undefined) checkTables(title, potential.tables, potential.species?.length ?? 1);
  return potential;
}

/**
 * Checks that a plugin's export is a potential, and wraps it so that a throw or a value that is not finite becomes an
 * `InputError` naming the plugin and the input. `label` is its path, and its name if it has none.
 */
export function guardPotential(value: unknown, label: string): SitePotential {
  if (guarded.has(value as object)) return value as SitePotential;
  const inner = checkShape(value, label);
  const { name, title } = pluginName(inner.name, label);
  const { shells, species, units, crystals, tables } = inner;

  const thrown = (call: string, error: unknown): InputError => {
    const prefix = `The potential ${inner.name}:`;
    const named = error instanceof InputError && error.message.startsWith(prefix);
    const problem = named ? error.message.slice(prefix.length) : ` ${call} threw: ${reason(error)}`;
    return new InputError(`The potential ${title}:${problem}`, { cause: error });
  };
  const call = (method: string, site: Site): string => `${method}, for ${describeSite(site, species)},`;
  // A plugin is not to blame for the answer to a site that is itself not finite.
  const refuse = (method: string, site: Site, outcome: string): void => {
    if (firstNonFinite(site.bonds, 3 * site.count) < 0)
      throw new InputError(`The potential ${title}: ${call(method, site)} ${outcome}`);
  };

  const evaluate = (site: Site, gradient: Float64Array): number => {
    let energy: number;
    try {
      energy = inner.evaluate(site, gradient);
    } catch (error) {
      throw thrown(call("evaluate", site), error);
    }
    if (!Number.isFinite(energy))
      refuse("evaluate", site, `returned ${show(energy)}. It must return the energy, a finite number.`);
    const bad = firstNonFinite(gradient, 3 * site.count);
    if (bad >= 0) refuse("evaluate", site, `wrote ${gradient[bad]} to gradient[${bad}].`);
    return energy;
  };

  const hessian = (site: Site, out: Float64Array): void => {
    try {
      inner.hessian?.(site, out);
    } catch (error) {
      throw thrown(call("hessian", site), error);
    }
    const bad = firstNonFinite(out, 9 * site.count * site.count);
    if (bad >= 0) refuse("hessian", site, `wrote ${out[bad]} to out[${bad}].`);
  };

  const embedding = tables?.embedding;
  const energy = (index: number, density: number, out: Float64Array): void => {
    try {
      embedding?.energy(index, density, out);
    } catch (error) {
      throw thrown(`the embedding energy at density ${density}`, error);
    }
    if (firstNonFinite(out, 3) >= 0 && Number.isFinite(density))
      throw new InputError(
        `The potential ${title}: the embedding energy and its derivatives at density ${density} are ` +
          `${out.subarray(0, 3).join(", ")}.`,
      );
  };

  const description = {
    name,
    cutoff: shells === undefined ? inner.cutoff : Infinity,
    shells,
    species,
    units,
    crystals,
    ...(inner.roughness && { roughness: inner.roughness }),
  };
  const guardedTables = tables && { pair: tables.pair, embedding: embedding && { ...embedding, energy } };
  // Finite tables give finite forces, so plain functions pay for no check beyond that of their embedding energy.
  const potential: SitePotential =
    guardedTables && isMadeFromTables(inner)
      ? potentialFromTables(description, guardedTables)
      : { ...description, evaluate, hessian: inner.hessian && hessian, tables: guardedTables };
  if (typeof inner.smoothed === "function") {
    potential.smoothed = function (sites) {
      const smooth = this.evaluate === potential.evaluate ? inner.smoothed?.(sites) : undefined;
      if (!smooth) return undefined;
      const { cutoff, evaluate, hessian, tables, roughness, denoised } = guardPotential(smooth, label);
      return { ...this, cutoff, evaluate, hessian, tables, roughness, denoised, smoothed: undefined };
    };
  }
  if (typeof inner.denoised === "function") {
    potential.denoised = function (share) {
      const smooth = this.evaluate === potential.evaluate ? inner.denoised?.(share) : undefined;
      return smooth && guardPotential(smooth, label);
    };
  }
  guarded.add(potential);
  return potential;
}
