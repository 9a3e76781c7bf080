import { readExperimentFile } from "@optatc/experiment";
import { solveAndPrint, type SolveOptions } from "./solve.js";

/** `optatc run`. */
export async function run(file: string, options: SolveOptions): Promise<void> {
  const { raw, folder } = readExperimentFile(file);
  await solveAndPrint(raw, options.set ? `${file} with --set` : file, folder, options);
}
