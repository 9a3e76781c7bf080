import { basename } from "node:path";
import { decodeText, InputError, type SitePotential } from "@optatc/core";
import { guardPotential } from "@optatc/guards";
import { parseAdp } from "@optatc/potential-adp";
import { gupta, morseEam, parseEam } from "@optatc/potential-eam";
import { lennardJones } from "@optatc/potential-lj";
import { findPotentialFile, searchPlugin, searchPotentialFile } from "../input/locate.js";
import type { PotentialTable } from "../input/types.js";
import { readBytes } from "../files.js";
import { LIMITS } from "../limits.js";
import { nativeReader } from "./native-file.js";
import { withShells } from "./shells.js";

/** The built-in potentials that need no file. */
export const BUILT_IN_POTENTIALS = ["lj", "gupta", "morse-eam"] as const;

/** The `potential` table that a name stands for: a built-in one, a potential file or a plugin. */
export function potentialTable(name: string, folder: string): PotentialTable {
  const kind = BUILT_IN_POTENTIALS.find((entry) => entry === name.toLowerCase());
  if (kind) return { kind };
  const isModule = /\.[cm]?[jt]s$/i.test(name);
  if (!isModule && searchPotentialFile(name, folder)) return { kind: "eam", file: name };
  if (isModule || searchPlugin(name, folder)) return { plugin: name };
  return { kind: "eam", file: findPotentialFile(name, folder, BUILT_IN_POTENTIALS) };
}

/** A potential, and the content of the file that it came from. */
export interface LoadedPotential {
  readonly potential: SitePotential;
  readonly content?: Uint8Array;
}

async function fromPlugin(table: PotentialTable, name: string, folder: string): Promise<LoadedPotential> {
  const { loadPlugin } = await import("./plugin.js");
  const { plugin: _plugin, ...parameters } = table;
  if (typeof table.file === "string") parameters.file = searchPotentialFile(table.file, folder) ?? table.file;
  const { value, path, takesParameters } = await loadPlugin(name, folder, parameters);
  const potential = guardPotential(value, name);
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
): Promise<LoadedPotential> {
  const { kind, plugin, file = "", r_min: rMin, ...parameters } = table;
  if (plugin !== undefined) return fromPlugin(table, plugin, folder);
  if (kind === "lj") return { potential: lennardJones({ ...parameters, rMin: rMin as number | undefined }) };
  if (kind === "morse-eam") return { potential: morseEam(parameters) };
  if (kind === "gupta") return { potential: gupta({ ...parameters, elements }) };
  const content = readBytes(findPotentialFile(file, folder), LIMITS.dataBytes);
  const text = decodeText(content);
  const parse = kind === "adp" ? parseAdp : (nativeReader(text, basename(file)) ?? parseEam);
  return { potential: parse(text, basename(file)), content };
}

/** The potential of a checked table. `gupta` is made for `table.element` and the further `elements`. */
export async function buildPotential(
  table: PotentialTable,
  folder: string,
  elements: readonly string[] = [],
): Promise<LoadedPotential> {
  const loaded = await build(table, folder, elements);
  const { shells } = table;
  if (shells === undefined || shells === loaded.potential.shells) return loaded;
  return { ...loaded, potential: withShells(loaded.potential, shells) };
}

/**
 * Loads what `--potential` takes: a LAMMPS file, the name of a built-in potential, or a plugin.
 * `folder` is searched first.
 */
export async function loadPotential(name: string, folder = "."): Promise<SitePotential> {
  return (await buildPotential(potentialTable(name, folder), folder)).potential;
}
