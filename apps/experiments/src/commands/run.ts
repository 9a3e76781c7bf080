import { readExperimentFile } from "@optatc/experiment";
import { solveAndPrint, type SolveOptions } from "./solve.js";

/** `optatc run`. */
export async function run(file: string, options: SolveOptions): Promise<void> {
  const { raw, folder } = readExperimentFile(file);
  const source = options.set ? `${file} with --set` : file;
  if (raw.diffusion !== undefined)
    return (await import("./diffusion.js")).diffuseAndPrint(raw, source, folder, options);
  if (raw.binding_map === undefined) return solveAndPrint(raw, source, folder, options);
  await (await import("./binding-map.js")).mapAndPrint(raw, source, folder, options);
}
