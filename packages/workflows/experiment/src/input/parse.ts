import { InputError, cached } from "@optatc/core";
import { isPlanar } from "@optatc/defects";
import { optionsOf } from "../options/table.js";
import { explain, notAmong } from "./issues.js";
import { ALTERNATIVES, DEFECT_LISTS, dottedEntries, isTable, type Table } from "./keys.js";
import { experimentSchema, POTENTIAL_KINDS, POTENTIAL_PLUGIN } from "./schema.js";
import type { Experiment } from "./types.js";
import { withVectors } from "./vectors.js";
import type * as z from "zod/mini";

/** The keys of `method` that a crack would ignore. It refuses those of a mesh itself. */
const NOT_FOR_CRACKS = [
  "search",
  "harmonic",
  "temperatures",
  "objective",
  "plugin",
  "adapt",
  "max_dof",
  "stability_constant",
] as const;

/** Puts the words of fixed lists in a table in lower case, since they may come in any. */
function lowerWords(table: unknown, name: string): unknown {
  const options = optionsOf().filter((option) => option.table === name && option.value.isWord);
  const words = ["kind", "units", ...options.map(({ key }) => key)];
  if (!isTable(table)) return table;
  const lower = (word: unknown): unknown => (typeof word === "string" ? word.trim().toLowerCase() : word);
  return Object.fromEntries(
    Object.entries(table)
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => {
        if (!words.includes(key)) return [key, value];
        return [key, Array.isArray(value) ? value.map(lower) : lower(value)];
      }),
  );
}

function normalise(raw: Table): Table {
  const tables = Object.entries(raw).map(([key, value]): [string, unknown] => {
    if (key === "sweep" && isTable(value)) return [key, Object.fromEntries(dottedEntries(value))];
    if (DEFECT_LISTS.includes(key) && (isTable(value) || Array.isArray(value)))
      return [key, [value].flat().map((table) => lowerWords(table, "defect"))];
    return [key, lowerWords(value, key)];
  });
  return Object.fromEntries(tables.filter(([key]) => key !== "$schema"));
}

const schemaWith = cached(experimentSchema);

function schemaFor(potential: unknown): z.ZodMiniType | string {
  let chosen = POTENTIAL_PLUGIN;
  if (isTable(potential) && potential.plugin === undefined) {
    const kinds = Object.keys(POTENTIAL_KINDS);
    const kind = potential.kind ?? (potential.file === undefined ? undefined : "eam");
    if (typeof kind !== "string" || !kinds.includes(kind))
      return `${notAmong("potential.kind", kind, kinds)} Or give potential.plugin.`;
    chosen = POTENTIAL_KINDS[kind];
  }
  return schemaWith(chosen);
}

/** What keeps an experiment from giving the diffusion that it asks for. */
function diffusionConflict({
  defect = [],
  diffusion,
  method = {},
  ...tables
}: Experiment): string | undefined {
  const [{ kind, element } = { kind: "" }] = defect as { kind: string; element?: string }[];
  const isByVacancies = kind === "vacancy" || kind === "substitution";
  if (!isByVacancies && kind !== "interstitial" && kind !== "dumbbell")
    return "diffusion takes a vacancy, a substitution, an interstitial or a dumbbell as its [[defect]].";
  if (defect.slice(1).some((other) => isByVacancies || other.kind !== kind || other.element !== element))
    return "diffusion is that of one defect. Only an interstitial or a dumbbell takes several tables, as its starts.";
  if (diffusion?.self && kind !== "vacancy") return "diffusion.self takes a vacancy as its [[defect]].";
  if (diffusion?.shells && kind !== "substitution")
    return "diffusion.shells (--shells) applies to a substitution only. Remove it.";
  const table = (["final", "load", "body", "gamma", "crack", "binding_map"] as const).find(
    (name) => tables[name],
  );
  if (table) return `diffusion takes no ${table}. Remove the one or the other.`;
  const key = (["r_core", "cells", "search", "plugin", "adapt", "indicators"] as const).find(
    (name) => method[name],
  );
  if (key)
    return `diffusion takes no method.${key}. Its states and paths are computed to method.tolerance by a built-in method.`;
  return [method.kind].flat().length > 1 ? "diffusion takes one method. A sweep takes several." : undefined;
}

/** What is wrong between keys that are each well formed. */
function conflict(experiment: Experiment): string | undefined {
  for (const [name, first, second] of ALTERNATIVES) {
    const table = (experiment as unknown as Record<string, Table | undefined>)[name];
    if (table?.[first] !== undefined && table[second] !== undefined)
      return `give ${name}.${first} or ${name}.${second}, not both.`;
  }
  const { kind, file, commands } = experiment.potential;
  if (kind === "lammps" && (file === undefined) === (commands === undefined))
    return 'potential.kind = "lammps" takes either potential.file or potential.commands.';
  if (experiment.diffusion) return diffusionConflict(experiment);
  const { defect = [], load, body, method } = experiment;
  const dislocation = defect.some(({ kind }) => kind === "dislocation");
  if (defect.filter(({ kind }) => kind === "dislocation").length > 1)
    return "there can be only one dislocation. Remove the others.";
  const planes = defect.filter(isPlanar).length;
  if (planes + Number(dislocation) > 1)
    return "a planar defect takes point defects, but no second plane and no dislocation.";
  if (experiment.gamma && (defect.length > 0 || (experiment.final ?? experiment.binding_map ?? load ?? body)))
    return "a γ-line or γ-surface is that of the perfect crystal. Remove the defects, loads and bodies, or the [gamma] table.";
  const others = (["final", "gamma", "binding_map", "load", "body"] as const).filter(
    (name) => experiment[name],
  );
  if (experiment.crack && (dislocation || planes > 0 || others.length > 0))
    return `a crack takes point defects, but no ${others.length > 0 ? `[${others[0]}] table` : "dislocation or planar defect"}. Remove the one or the other.`;
  const unfit = NOT_FOR_CRACKS.find((key) => method?.[key]);
  if (experiment.crack && unfit) return `method.${unfit} does not apply to a crack. Remove it.`;
  if (method?.target && (planes > 0 || experiment.gamma || experiment.crack))
    return "method.target applies to a dislocation only. Remove it.";
  if (dislocation && defect.length > 1 && load?.kind === "peierls")
    return "the Peierls stress is that of a dislocation alone. Remove the point defects.";
  if (!dislocation && (load?.kind === "stress" || load?.kind === "peierls"))
    return `load.kind = "${load.kind}" acts on a dislocation. Add one, or strain the crystal with crystal.deformation.`;
  if (!dislocation && method?.form) return "method.form applies to a dislocation only. Remove it.";
  if (method?.target && (experiment.final || load?.kind === "peierls"))
    return `method.target does not apply to ${experiment.final ? "a barrier, whose tolerance is on the barrier itself" : "the Peierls stress"}. Remove it.`;
  if (experiment.binding_map && !((dislocation || planes > 0) && defect.length === 2))
    return "a binding map takes a dislocation or a planar defect, and one point defect.";
  if (experiment.binding_map && (experiment.final || experiment.sweep))
    return `a binding map takes no ${experiment.final ? "[[final]]" : "[sweep]"}. Remove the one or the other.`;
  if (body && !body.box && !body.faces) return "the body has no shape. Give body.box or body.faces.";
  if (!body && load?.kind === "uniform")
    return "a uniform force on an infinite crystal has no equilibrium. Add a [body].";
  if (body?.strain?.some((row, i) => row.some((entry, j) => entry !== body.strain?.[j]?.[i])))
    return "body.strain must be a symmetric matrix. Use body.gradient for any other.";
  return undefined;
}

/** Checks the content of an experiment file and returns a tidy copy. `source` names it in messages. */
export function parseExperiment(value: unknown, source = "The experiment"): Experiment {
  const refuse = (problem: string): never => {
    throw new InputError(`${source}: ${problem}`);
  };
  if (!isTable(value)) return refuse("it must be a table with at least a [potential].");
  const root = withVectors(normalise(value));
  const schema = schemaFor(root.potential);
  if (typeof schema === "string") return refuse(schema);
  const parsed = schema.safeParse(root);
  if (!parsed.success) {
    // A misspelt key also leaves the right one missing; the misspelling is the cause.
    const { issues } = parsed.error;
    return refuse(
      explain(issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0], schema, root),
    );
  }
  const experiment = parsed.data as Experiment;
  const problem = conflict(experiment);
  return problem ? refuse(problem) : experiment;
}
