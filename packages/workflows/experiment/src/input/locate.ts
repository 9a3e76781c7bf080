import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "@optatc/core";
import { objectives } from "@optatc/objective";
import { isFile } from "../files.js";
import { engineFiles } from "./engine-source.js";
import { findPotentialFile, inFolder, searchPotentialFile } from "./potential-files.js";
import type { Experiment } from "./types.js";
import type { createJiti } from "jiti";

const EXTENSIONS = ["", ".ts", ".js", ".mts", ".mjs", "/index.ts", "/index.js"];

function resolvePackage(name: string, folder: string): string | undefined {
  const parent = join(resolve(folder), "experiment.js");
  try {
    const path = createRequire(parent).resolve(name);
    return isFile(path) ? path : undefined;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_PACKAGE_PATH_NOT_EXPORTED") return undefined;
    // The package exports to `import` alone, which Node resolves from no other folder than this file's.
    const jiti = createRequire(import.meta.url)("jiti") as { createJiti: typeof createJiti };
    const url = jiti.createJiti(parent).esmResolve(name, { try: true });
    return url && fileURLToPath(url);
  }
}

/** The path of a plugin's module, if `name` is a file or a package seen from `folder` or the current folder. */
export function searchPlugin(name: string, folder: string): string | undefined {
  for (const base of [folder, "."]) {
    const path =
      EXTENSIONS.map((end) => inFolder(base, name) + end).find(isFile) ?? resolvePackage(name, base);
    if (path) return path;
  }
  return undefined;
}

/** Like {@link searchPlugin}, but refuses a missing plugin. */
export function findPlugin(name: string, folder: string): string {
  const path = searchPlugin(name, folder);
  if (path) return path;
  throw new InputError(
    `There is no plugin "${name}" in ${resolve(folder)}. Give the path of its module, or install its package there.`,
  );
}

/** The plugin that `method.objective` names, if it names none of the built-in objectives. A bare word is a plugin only if there is one. */
export function objectivePlugin(name: string | undefined, folder: string): string | undefined {
  if (name === undefined || Object.hasOwn(objectives, name.toLowerCase())) return undefined;
  return /[./\\]/.test(name) || searchPlugin(name, folder) ? name : undefined;
}

const RELATIVE_IMPORT = /\b(?:from|import|require|URL)\s*\(?\s*["'](\.\.?\/[^"'\n]*)["']/g;

/** Adds a module and, recursively, the files that it names by a relative import or URL. */
function addModule(path: string, files: Set<string>): void {
  if (files.has(path)) return;
  files.add(path);
  if (!/\.[cm]?[jt]s$/.test(path)) return;
  for (const [, name] of readFileSync(path, "utf8").matchAll(RELATIVE_IMPORT)) {
    const stem = resolve(dirname(path), name);
    const found = [...EXTENSIONS.map((end) => stem + end), stem.replace(/js$/, "ts")].find(isFile);
    if (found) addModule(found, files);
  }
}

/** The path of a structure file, which is looked for in `folder` and then in the current folder. */
export function structurePath(name: string, folder: string): string {
  return [folder, "."].map((base) => inFolder(base, name)).find(isFile) ?? inFolder(folder, name);
}

/** The absolute paths of the potential file, the structure files and the plugins, with the files that those name or import. */
export function inputFiles(experiment: Experiment, folder: string): string[] {
  const { potential, solver, method } = experiment;
  const files = new Set<string>();
  if (typeof potential.file === "string") {
    const path = (potential.plugin ? searchPotentialFile : findPotentialFile)(potential.file, folder);
    if (path) files.add(path);
  }
  for (const path of engineFiles(potential, folder)) files.add(path);
  const objective = objectivePlugin(method?.objective, folder);
  for (const plugin of [potential.plugin, solver?.plugin, solver?.preconditioner, method?.plugin, objective])
    if (plugin !== undefined) addModule(findPlugin(plugin, folder), files);
  for (const { file } of [...(experiment.defect ?? []), ...(experiment.final ?? [])])
    if (file !== undefined) files.add(structurePath(file, folder));
  if (experiment.crystal?.file !== undefined) files.add(structurePath(experiment.crystal.file, folder));
  return [...files];
}
