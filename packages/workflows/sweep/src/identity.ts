import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { getOrCompute } from "@optatc/core";
import {
  inputFiles,
  searchPlugin,
  readBytes,
  LIMITS,
  packageFolder,
  type Experiment,
} from "@optatc/experiment";
import { canonical } from "./json.js";

const OTHER_IMPORT = /\b(?:from|import|require)\s*\(?\s*["']([^."'\n][^"'\n]*)["']/g;

/** The earlier releases whose finished points a sweep keeps, newest first. */
export const EARLIER_RELEASES: readonly string[] = ["0.2.0", "0.1.0"];

function sha256(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

/** Adds what the user's own modules import by an absolute path or from a package. */
function withDependencies(files: readonly string[]): string[] {
  const found = new Set(files);
  for (const file of found) {
    if (!/\.[cm]?[jt]s$/.test(file) || file.split(sep).includes("node_modules")) continue;
    for (const [, name] of readFileSync(file, "utf8").matchAll(OTHER_IMPORT)) {
      if (isBuiltin(name) || /^optatc(?:\/|$)/.test(name)) continue;
      const plugin = searchPlugin(name.startsWith("file:///") ? fileURLToPath(name) : name, dirname(file));
      if (plugin === undefined || plugin.startsWith(join(packageFolder(), "dist", sep))) continue;
      for (const path of inputFiles({ potential: { plugin } }, dirname(file))) found.add(path);
    }
  }
  return [...found];
}

/**
 * Makes the function that names a point: by its input, the content of its files and the program's version. Where the
 * files lie does not count, so a project can move. Each is read once, so all names describe one state of the disk.
 * Given a `release`, the function gives the name that this earlier release gave the point.
 */
export function identifier(
  folder: string,
  version: string,
): (experiment: Experiment, release?: string) => string {
  const hashes = new Map<string, string>();
  const contents = new Map<string, string[]>();
  const hashOf = (path: string): string =>
    getOrCompute(hashes, path, () => sha256(readBytes(path, LIMITS.dataBytes)));
  return (experiment, release = version) => {
    const { potential, solver, method } = experiment;
    const names = JSON.stringify([
      potential.kind,
      potential.commands,
      potential.calculator,
      potential.file,
      potential.plugin,
      solver?.plugin,
      solver?.preconditioner,
      method?.plugin,
      method?.objective,
      experiment.defect?.flatMap(({ file }) => file ?? []),
      experiment.final?.flatMap(({ file }) => file ?? []),
      experiment.crystal?.file,
    ]);
    const files = getOrCompute(contents, names, () =>
      withDependencies(inputFiles(experiment, folder)).map(hashOf),
    );
    return sha256(canonical([release, { ...experiment, title: undefined }, files])).slice(0, 32);
  };
}
