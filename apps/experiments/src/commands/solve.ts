import { reason } from "@optatc/core";
import { InterruptedExperiment, parseExperiment, runExperiment, type Table } from "@optatc/experiment";
import { numberOption, withKeys, type CommonOptions } from "./options.js";
import { resultLines } from "./table.js";
import { print, printJson, showProgress, tell, warn } from "./terminal.js";

/** The options that `run` and `defect` share. */
export interface SolveOptions extends CommonOptions {
  readonly followSoftMode?: boolean;
  readonly threads?: string;
  readonly out?: string;
}

/** Runs an unchecked experiment under the options, prints its result and writes its files. */
export async function solveAndPrint(
  raw: Table,
  source: string,
  folder: string,
  options: SolveOptions,
): Promise<void> {
  const flags = {
    "method.follow_soft_mode": options.followSoftMode,
    "solver.threads": numberOption("--threads", options.threads),
  };
  const experiment = parseExperiment(withKeys(raw, flags, options.set), source);
  if (experiment.sweep) warn([`The [sweep] table is left aside. To run all its points, use optatc sweep.`]);
  const { out } = options;
  const output = out === undefined ? undefined : await import("./output.js");
  output?.checkOutput(out as string);
  const outcome = await runExperiment(experiment, { folder, onProgress: showProgress }).catch(
    async (error: unknown) => {
      if (error instanceof InterruptedExperiment) {
        tell(
          ["These runs were finished before the engine failed.", ...resultLines(error.outcome.result)].join(
            "\n",
          ),
        );
        await output
          ?.writeOutput(out as string, error.outcome)
          .catch((cause: unknown) => warn([reason(cause)]));
      }
      throw error;
    },
  );
  const { result } = outcome;
  // The table comes first, so that a full disk does not cost the answer. JSON comes last: it is one document.
  if (!options.json) print(resultLines(result));
  warn(result.warnings);
  const written = await output?.writeOutput(out as string, outcome).catch((error: unknown) => {
    if (options.json) tell(resultLines(result).join("\n"));
    throw error;
  });
  if (options.json) printJson(result);
  if (written && options.json) tell(`Report: ${written.report}`);
  else if (written) print(["", `Report: ${written.report}`]);
  if (result.tolerance_met === false) process.exitCode = 1;
}
