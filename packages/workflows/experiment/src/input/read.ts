import { existsSync, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { didYouMean, InputError } from "@optatc/core";
import { readText } from "../files.js";
import { LIMITS } from "../limits.js";
import { packageFolder } from "../package.js";
import { setKey, type Table } from "./keys.js";
import { parseAssignment, parseToml } from "./toml.js";

/** The names of the bundled examples. */
export function exampleNames(): string[] {
  return readdirSync(join(packageFolder(), "examples"))
    .filter((file) => file.endsWith(".toml"))
    .map((file) => file.slice(0, -".toml".length))
    .sort();
}

function locate(path: string): string {
  if (existsSync(path)) return path;
  const names = exampleNames();
  const name = path.replace(/^examples[\\/]/, "").replace(/\.toml$/, "");
  if (names.includes(name)) return join(packageFolder(), "examples", `${name}.toml`);
  const hint = didYouMean(name, names) || `Give a TOML file, or one of the examples: ${names.join(", ")}.`;
  throw new InputError(`There is no experiment file ${path}. ${hint}`);
}

/**
 * Reads an experiment file, or the bundled example of that name, and applies each `key=value` of `sets`.
 * `raw` is not yet checked. `folder` is where its potential and plugin files are looked for first.
 */
export function readExperimentFile(
  path: string,
  sets: readonly string[] = [],
): { raw: Table; folder: string } {
  const file = locate(path);
  const raw = parseToml(readText(file, LIMITS.experimentBytes), path);
  for (const assignment of sets) setKey(raw, ...parseAssignment(assignment));
  return { raw, folder: dirname(resolve(file)) };
}
