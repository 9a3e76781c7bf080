import { ConvergenceError, InputError } from "@optatc/core";
import {
  planDiffusion,
  version,
  writeOwnedFiles,
  type Ask,
  type Experiment,
  type Table,
} from "@optatc/experiment";
import { defined } from "@optatc/results";
import { checkOptions, type SweepPoint } from "@optatc/sweep";
import { conduct, type Demand } from "../campaign.js";
import { inFolder } from "../folder.js";
import { isPending } from "../quantity.js";
import { readSource } from "../source.js";
import { DIFFUSION_FILES, diffusionFiles } from "./output.js";
import type { DiffusionOptions, DiffusionResult } from "./types.js";

/**
 * Computes the states and jumps of an experiment's defect on worker processes, and solves its random walk.
 * @param source - An experiment file, or its content.
 */
export async function runDiffusion(
  source: string | Experiment,
  options: DiffusionOptions = {},
): Promise<DiffusionResult> {
  const { set: _set, folder: _folder, ...execution } = options;
  checkOptions({ ...execution, out: options.out ?? "." });
  const { input, folder } = readSource(source, options);
  if (!input.diffusion)
    throw new InputError(
      "The experiment asks for no diffusion. Add a [diffusion] table, which may be empty.",
    );
  const plan = await planDiffusion(input, folder);
  const points = new Map<string, SweepPoint>();
  const ask: Ask = ({ label }) => {
    const point = points.get(label);
    return point && !isPending(point) ? point : undefined;
  };
  const demands = (): [string, Demand][] => {
    const asked: [string, Demand][] = [];
    plan.explore((calculation) => {
      asked.push([
        calculation.label,
        { ...calculation, experiment: calculation.experiment as unknown as Table },
      ]);
      return ask(calculation);
    });
    return asked;
  };
  const resultOf = (): DiffusionResult => {
    const { diffusion, error, warnings } = plan.findings(ask);
    const calculations = demands().map(([label]) =>
      defined({ label, status: points.get(label)?.status ?? "missing", error: points.get(label)?.error }),
    );
    return defined({
      format: 1,
      title: plan.title,
      version: version(),
      input,
      ...plan.host,
      diffusion,
      failure: error,
      calculations,
      warnings,
    });
  };
  let published: DiffusionResult | undefined;
  const publish = async (into: string): Promise<void> => {
    if (options.out !== undefined)
      writeOwnedFiles(into, await diffusionFiles((published = resultOf()), plan.crystal));
  };
  const agenda = { title: "The diffusion study", folder, points, files: DIFFUSION_FILES, demands, publish };
  const conducted = await inFolder("diffusion study", execution, (out) =>
    conduct(agenda, { ...execution, out }),
  );
  const result = published ?? resultOf();
  if (result.failure && options.action !== "status" && !options.dryRun)
    throw new ConvergenceError(
      [`No diffusion coefficient is given. ${result.failure}`, ...result.warnings].join("\n"),
      [],
    );
  return { ...result, ...conducted };
}
