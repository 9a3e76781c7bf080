import { readdirSync } from "node:fs";
import { homedir } from "node:os";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import { attempt, didYouMean, InputError } from "@optatc/core";
import { isFile } from "../files.js";

/** A path as seen from a folder. It may start with `~/`. */
export function inFolder(folder: string, name: string): string {
  return resolve(folder, name.replace(/^~(?=\/)/, homedir));
}

function potentialFolders(folder: string, further: readonly string[] = []): string[] {
  const { LAMMPS_POTENTIALS = "", CONDA_PREFIX } = process.env;
  const prefixes = ["/usr", "/usr/local", ...(CONDA_PREFIX ? [CONDA_PREFIX] : [])];
  const folders = [folder, ...further, ".", ...LAMMPS_POTENTIALS.split(delimiter).filter(Boolean)];
  const installed = prefixes.map((prefix) => join(prefix, "share", "lammps", "potentials"));
  return [...new Set([...folders, ...installed].map((entry) => resolve(entry)))];
}

/** The path of a potential file, if it is in `folder`, any `further` one, the current folder or one of LAMMPS's. */
export function searchPotentialFile(
  name: string,
  folder: string,
  further?: readonly string[],
): string | undefined {
  return potentialFolders(folder, further)
    .map((entry) => inFolder(entry, name))
    .find(isFile);
}

/** Like {@link searchPotentialFile}, but refuses a missing file. `alternatives` are other names that would do. */
export function findPotentialFile(
  name: string,
  folder: string,
  alternatives: readonly string[] = [],
): string {
  const path = searchPotentialFile(name, folder);
  if (path) return path;
  const folders = potentialFolders(folder);
  const near = folders.flatMap((entry) => attempt(() => readdirSync(dirname(inFolder(entry, name)))) ?? []);
  const longer = near.find((file) => file.startsWith(`${basename(name)}.`));
  const guess = longer ? `Did you mean "${longer}"?` : didYouMean(basename(name), [...alternatives, ...near]);
  const others = alternatives.length > 0 ? ` The built-in potentials are ${alternatives.join(", ")}.` : "";
  throw new InputError(
    `There is no potential file "${name}" in ${folders.join(", ")}. ` +
      (guess || `Give its path, set LAMMPS_POTENTIALS to its folder, or install lammps-data.${others}`),
  );
}
