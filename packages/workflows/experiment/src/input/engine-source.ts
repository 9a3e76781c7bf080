import { basename, dirname } from "node:path";
import { InputError } from "@optatc/core";
import { hasCommands, parameterCommands, readCommands, type Commands } from "@optatc/engine-lammps";
import { isFile, readText } from "../files.js";
import { LIMITS } from "../limits.js";
import { findPotentialFile, searchPotentialFile } from "./potential-files.js";
import type { EngineTable } from "./types.js";

const read = (path: string): string => readText(path, LIMITS.dataBytes);

/** LAMMPS commands, with their name and every file that they rest on. */
export interface LammpsSource {
  readonly name: string;
  readonly commands: Commands;
  readonly paths: readonly string[];
}

function source(
  name: string,
  text: string,
  folders: readonly string[],
  own: readonly string[],
): LammpsSource {
  const locate = (file: string, near: string): string | undefined => searchPotentialFile(file, near, folders);
  const commands = readCommands(text, name, folders[0], { locate, read });
  return { name, commands, paths: [...new Set([...own, ...commands.included, ...commands.files.values()])] };
}

/** The commands of `potential.commands`, or those in or for `potential.file`. Nothing if that is no file for LAMMPS. */
export function lammpsSource(
  table: EngineTable,
  folder: string,
  wanted: readonly string[],
): LammpsSource | undefined {
  const { commands, file } = table;
  if (commands !== undefined) {
    const found = source("potential.commands", [commands].flat().join("\n"), [folder], []);
    const names = [...found.commands.files.keys()];
    return { ...found, name: names.at(-1) ?? `pair_style ${found.commands.styles[0] ?? "kim"}` };
  }
  if (file === undefined) return undefined;
  const named = findPotentialFile(file, folder);
  // SNAP's coefficients are mostly fitted on top of a repulsion, which only the commands beside them state.
  const commandsBeside = named.replace(/\.snapcoeff$/, ".snap");
  const path = isFile(commandsBeside) ? commandsBeside : named;
  const text = read(path);
  const lines = hasCommands(text) ? text : parameterCommands(path, text, wanted, table.kind === "lammps");
  return lines === undefined ? undefined : source(basename(file), lines, [dirname(path), folder], [path]);
}

/** The module and the function of `potential.calculator`, and the module's file if it is the user's own. */
export function calculatorSource(
  calculator: string,
  folder: string,
): { module: string; name: string; path?: string } {
  const [, module, name] = /^(.+):([\p{L}_][\p{L}\d_.]*)$/u.exec(calculator) ?? [];
  if (!module)
    throw new InputError(
      `The calculator "${calculator}" must be written module:function, as in ase:ase.calculators.emt:EMT or ase:my_model.py:calculator.`,
    );
  if (module.endsWith(".py")) return { module, name, path: findPotentialFile(module, folder) };
  return { module, name, path: searchPotentialFile(`${module.replaceAll(".", "/")}.py`, folder) };
}

/** The files that an engine's potential rests on, beyond `potential.file`. */
export function engineFiles(table: EngineTable, folder: string): readonly string[] {
  if (table.plugin !== undefined) return [];
  if (table.calculator !== undefined) return [calculatorSource(table.calculator, folder).path ?? []].flat();
  try {
    return lammpsSource(table, folder, [])?.paths ?? [];
  } catch (error) {
    // Loading the potential reports it.
    if (error instanceof InputError) return [];
    throw error;
  }
}
