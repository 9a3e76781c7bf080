import { basename, dirname, resolve } from "node:path";
import { InputError } from "@optatc/core";
import { hasCommands, parameterCommands, readCommands, type Commands } from "@optatc/engine-lammps";
import { isFile, readText } from "../files.js";
import { LIMITS } from "../limits.js";
import { findPotentialFile, searchPotentialFile } from "./potential-files.js";
import type { EngineTable } from "./types.js";

/** The text of a file that a potential rests on. */
export const readPotentialText = (path: string): string => readText(path, LIMITS.dataBytes);

/** A program's path is seen from the experiment's folder; a bare name is left to the PATH. */
export function programIn(folder: string, name: string | undefined): string | undefined {
  return name?.includes("/") ? resolve(folder, name) : name;
}

/** LAMMPS commands, with their name and every file that they rest on. */
export interface LammpsSource {
  readonly name: string;
  readonly commands: Commands;
  readonly paths: readonly string[];
  /** A doubt about how a parameter file is used. */
  readonly warning?: string;
}

/** The commands beside SNAP's coefficients, which are mostly fitted on top of a repulsion that only those state. */
function commandsBeside(path: string): string | undefined {
  if (!path.endsWith(".snapcoeff")) return undefined;
  return [".snap", ".mod"].map((ending) => path.replace(/\.snapcoeff$/, ending)).find(isFile);
}

/** The last file that turned out to be none for LAMMPS. A sweep asks about it twice for each point, and a long table takes 20 ms. */
let lastOther: { question: string; content: string } | undefined;

/** The commands of `potential.commands`, or those in or for `potential.file`. Nothing if that is no file for LAMMPS. */
export function lammpsSource(
  table: EngineTable,
  folder: string,
  wanted: readonly string[],
): LammpsSource | undefined {
  const load = (source: string, text: string, own?: string): Omit<LammpsSource, "name"> => {
    const folders = own ? [dirname(own), folder] : [folder];
    const commands = readCommands(text, {
      source,
      folder: folders[0],
      disk: { locate: (name, near) => searchPotentialFile(name, near, folders), read: readPotentialText },
      executable: programIn(folder, table.executable),
    });
    return {
      commands,
      paths: [...new Set([own ?? [], commands.included, [...commands.files.values()]].flat())],
    };
  };
  if (table.commands !== undefined) {
    const found = load("potential.commands", [table.commands].flat().join("\n"));
    const names = [...found.commands.files.keys()];
    return { ...found, name: names.at(-1) ?? `pair_style ${found.commands.styles[0] ?? "kim"}` };
  }
  if (table.file === undefined) return undefined;
  const named = findPotentialFile(table.file, folder);
  const path = commandsBeside(named) ?? named;
  const content = readPotentialText(path);
  const question = JSON.stringify([path, wanted, table.kind]);
  if (lastOther?.question === question && lastOther.content === content) return undefined;
  const written = parameterCommands(path, content, wanted, table.kind === "lammps");
  if (!written && !hasCommands(content)) return void (lastOther = { question, content });
  const { text = content, name = basename(table.file), warning } = written ?? {};
  const found = load(basename(path), text, path);
  if (!found.paths.includes(named))
    throw new InputError(
      `${basename(path)} stands beside ${name}, but uses other coefficients. Correct its pair_coeff line, or give it as the potential.`,
    );
  return { ...found, name, warning };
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
    return lammpsSource(table, folder, table.elements ?? (table.element ? [table.element] : []))?.paths ?? [];
  } catch (error) {
    // Loading the potential reports it.
    if (error instanceof InputError) return [];
    throw error;
  }
}
