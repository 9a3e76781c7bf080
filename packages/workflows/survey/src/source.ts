import { resolve } from "node:path";
import { InputError } from "@optatc/core";
import { parseExperiment, readExperimentFile, type Experiment } from "@optatc/experiment";
import type { SweepOptions } from "@optatc/sweep";

/** The checked experiment of a file or an object, and the folder in which its own files are looked for first. */
export function readSource(
  source: string | Experiment,
  { set, folder = "." }: Pick<SweepOptions, "set" | "folder">,
): { input: Experiment; folder: string } {
  if (typeof source === "string") {
    const file = readExperimentFile(source, set);
    return { input: parseExperiment(file.raw, source), folder: file.folder };
  }
  if (set?.length)
    throw new InputError("The option set changes an experiment file. Change the object itself.");
  return { input: parseExperiment(source), folder: resolve(folder) };
}
