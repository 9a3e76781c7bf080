import { reason } from "@optatc/core";
import {
  parseExperiment,
  runExperiment,
  type Outcome,
  type Table,
  type UnfinishedExperiment,
} from "@optatc/experiment";
import { flagKeys } from "./flags.js";
import { withKeys, type CommonOptions } from "./options.js";
import { Journal } from "./journal.js";
import { finishedLine, resultLines } from "./table.js";
import { print, printJson, tell, warn } from "./terminal.js";

/** The options that `run` and `defect` share. */
export interface SolveOptions extends CommonOptions {
  readonly out?: string;
}

/** Runs an unchecked experiment under the options, prints its result and writes its files. */
export async function solveAndPrint(
  raw: Table,
  source: string,
  folder: string,
  options: SolveOptions,
): Promise<void> {
  const flags = flagKeys(options, "method", "solver");
  const experiment = parseExperiment(withKeys(raw, flags, options.set), source);
  if (experiment.sweep) warn([`The [sweep] table is left aside. To run all its points, use optatc sweep.`]);
  const { out } = options;
  const output = out === undefined ? undefined : await import("./output.js");
  output?.checkOutput(out as string);
  const journal = new Journal();
  let announced = 0;
  // Ctrl-C and SIGTERM end the process at once, so each run is shown and saved before the next starts.
  const onRuns = (unfinished: Outcome): void => {
    const { runs } = unfinished.result;
    for (const run of runs.slice(announced)) journal.note(finishedLine(run, unfinished.result));
    announced = runs.length;
    try {
      output?.writeNumbers(out as string, unfinished);
    } catch (error) {
      warn([reason(error)]);
    }
  };
  const outcome = await runExperiment(experiment, {
    folder,
    onProgress: (progress) => journal.step(progress),
    onRuns,
  })
    .finally(() => journal.close())
    .catch(async (error: unknown) => {
      const unfinished = (Object(error) as UnfinishedExperiment).outcome;
      if (unfinished) {
        tell(
          [
            "UNFINISHED: only these runs were done before the failure.",
            ...resultLines(unfinished.result),
          ].join("\n"),
        );
        await output?.writeOutput(out as string, unfinished).catch((cause: unknown) => warn([reason(cause)]));
      }
      throw error;
    });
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
