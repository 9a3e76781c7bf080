import { engineOf } from "@optatc/atomistic";
import { basename } from "node:path";
import { decodeText, InputError, type SitePotential } from "@optatc/core";
import { manyBodyPotential, type ManyBodyPotentialOptions } from "@optatc/formula";
import { guardPotential, pluginKind } from "@optatc/guards";
import { parseAdp } from "@optatc/potential-adp";
import { gupta, morseEam, parseEam } from "@optatc/potential-eam";
import { lennardJones } from "@optatc/potential-lj";
import { searchPlugin } from "../input/locate.js";
import { findPotentialFile, searchPotentialFile } from "../input/potential-files.js";
import type { PotentialTable } from "../input/types.js";
import { readBytes } from "../files.js";
import { LIMITS } from "../limits.js";
import { lastMade } from "./kept-engines.js";
import type { LoadedPotential } from "./loaded-potential.js";
import { nativeReader } from "./native-file.js";
import { withShells } from "./shells.js";

const reader = lastMade<(text: string, name: string) => SitePotential>();
const parsed = lastMade<SitePotential>();

/** The built-in potentials that need no file. */
export const BUILT_IN_POTENTIALS = ["lj", "gupta", "morse-eam"] as const;

/** The `potential` table that a name stands for: a built-in one, an engine's, a potential file or a plugin. */
export function potentialTable(name: string, folder: string): PotentialTable {
  const kind = BUILT_IN_POTENTIALS.find((entry) => entry === name.toLowerCase());
  if (kind) return { kind };
  const [, scheme, rest] = /^(kim|ase):(.*)$/is.exec(name) ?? [];
  if (scheme) return /kim/i.test(scheme) ? { kind: "kim", model: rest } : { kind: "ase", calculator: rest };
  const isModule = /\.[cm]?[jt]s$/i.test(name);
  if (!isModule && searchPotentialFile(name, folder)) return { kind: "eam", file: name };
  if (isModule || searchPlugin(name, folder)) return { plugin: name };
  return { kind: "eam", file: findPotentialFile(name, folder, BUILT_IN_POTENTIALS) };
}

async function fromPlugin(table: PotentialTable, name: string, folder: string): Promise<LoadedPotential> {
  const { loadPlugin } = await import("./plugin.js");
  const { plugin: _plugin, ...parameters } = table;
  if (typeof table.file === "string") parameters.file = searchPotentialFile(table.file, folder) ?? table.file;
  const { value, path, takesParameters } = await loadPlugin(name, folder, parameters);
  const potential =
    pluginKind(value) === "engine"
      ? (await import("./engine.js")).enginePotential(value, name)
      : guardPotential(value, name);
  const unused = Object.keys(parameters).find((key) => !["element", "shells", "units"].includes(key));
  if (unused && !takesParameters) {
    throw new InputError(
      `potential.${unused} is given, but the plugin ${name} takes no parameters. Remove the key, or export a function of the parameters.`,
    );
  }
  const { units } = table;
  return {
    potential: units ? { ...potential, units } : potential,
    content: readBytes(path, LIMITS.dataBytes),
  };
}

async function build(
  table: PotentialTable,
  folder: string,
  elements: readonly string[],
  inOrder: boolean,
): Promise<LoadedPotential> {
  const { kind, plugin, file = "", r_min: rMin, ...parameters } = table;
  if (plugin !== undefined) return fromPlugin(table, plugin, folder);
  if (kind === "lj") return { potential: lennardJones({ ...parameters, rMin: rMin as number | undefined }) };
  if (kind === "morse-eam") return { potential: morseEam(parameters) };
  if (kind === "gupta") return { potential: gupta({ ...parameters, elements }) };
  if (kind === "formula") {
    const { element: _element, ...options } = parameters as unknown as ManyBodyPotentialOptions &
      PotentialTable;
    return { potential: manyBodyPotential({ name: kind, ...options }) };
  }
  const outside = async (): Promise<LoadedPotential | undefined> =>
    (await import("./engine.js")).buildEngine(table, folder, elements, inOrder);
  if (kind === "lammps" || kind === "kim" || kind === "ase") return (await outside()) as LoadedPotential;
  const content = readBytes(findPotentialFile(file, folder), LIMITS.dataBytes);
  const text = decodeText(content);
  const name = basename(file);
  const parse = kind === "adp" ? parseAdp : reader([text, name], () => nativeReader(text, name) ?? parseEam);
  try {
    return { potential: parsed([text, name, parse], () => parse(text, name)), content };
  } catch (error) {
    const loaded = parse === parseEam && error instanceof InputError && (await outside());
    if (loaded) return loaded;
    throw error;
  }
}

/**
 * The potential of a checked table. `gupta` and engines are made for `table.element` and the further `elements`.
 * `inOrder` says that the user has listed those in the order of LAMMPS's atom types.
 */
export async function buildPotential(
  table: PotentialTable,
  folder: string,
  elements: readonly string[] = [],
  inOrder = false,
): Promise<LoadedPotential> {
  const loaded = await build(table, folder, elements, inOrder);
  const { shells } = table;
  if (shells === undefined || shells === loaded.potential.shells) return loaded;
  const source = engineOf(loaded.potential);
  if (!source.sites) {
    source.dispose();
    throw new InputError(
      `potential.shells needs site energies, which the engine ${source.name} lacks. Remove it.`,
    );
  }
  return { ...loaded, potential: withShells(source.sites, shells) };
}

/**
 * Loads what `--potential` takes: a LAMMPS file, `kim:MODEL`, `ase:module:function`, the name of a built-in potential,
 * or a plugin. `folder` is searched first. An engine is set up for the `elements`, where it does not name its own.
 */
export async function loadPotential(
  name: string,
  folder = ".",
  elements: readonly string[] = [],
): Promise<SitePotential> {
  return (await buildPotential(potentialTable(name, folder), folder, elements, true)).potential;
}
