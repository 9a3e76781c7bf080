import { reason } from "@optatc/core";
import {
  parseExperiment,
  runExperiment,
  type Experiment,
  type Outcome,
  type RunOptions,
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
  readonly exportSystem?: string;
}

/** The folder of `--out`, which no other command writes to until it is released. */
interface Output {
  /** Saves the numbers of the finished sizes. */
  keep(unfinished: Outcome): void;
  /** Writes all the files. */
  write(outcome: Outcome): Promise<{ report: string }>;
  release(): void;
}

async function openOutput(out: string): Promise<Output> {
  const { checkOutput, claimFolder, writeNumbers, writeOutput } = await import("./output.js");
  checkOutput(out);
  const lock = await claimFolder(out, { onNotice: tell });
  return {
    keep(unfinished) {
      lock.verify();
      writeNumbers(out, unfinished);
    },
    async write(outcome) {
      lock.verify();
      return writeOutput(out, outcome);
    },
    release: () => lock.release(),
  };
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
  const { exportSystem } = options;
  if (exportSystem !== undefined) (await import("./output.js")).checkSystemFolder(exportSystem);
  const output = options.out === undefined ? undefined : await openOutput(options.out);
  try {
    const outcome = await follow(experiment, { folder, keepSystem: exportSystem !== undefined }, output);
    if (exportSystem !== undefined)
      (await import("./output.js")).writeSystem(exportSystem, outcome.solution.newtonSystem);
    await printOutcome(outcome, options.json, output);
  } finally {
    output?.release();
  }
}

/** Runs an experiment, shows its progress, and keeps its finished sizes if it fails. */
function follow(experiment: Experiment, options: RunOptions, output?: Output): Promise<Outcome> {
  const journal = new Journal();
  // Ctrl-C and SIGTERM end the process at once, so each run is shown and saved before the next starts.
  const onRuns = (unfinished: Outcome): void => {
    const { runs } = unfinished.result;
    journal.note(finishedLine(runs[runs.length - 1], unfinished.result));
    try {
      output?.keep(unfinished);
    } catch (error) {
      warn([reason(error)]);
    }
  };
  return runExperiment(experiment, {
    ...options,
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
        await output?.write(unfinished).catch((cause: unknown) => warn([reason(cause)]));
      }
      throw error;
    });
}

/** Prints a result and writes its files. Warnings come last, where they stay on the screen. */
async function printOutcome(outcome: Outcome, json?: boolean, output?: Output): Promise<void> {
  const { result } = outcome;
  // The table comes first, so that a full disk does not cost the answer. JSON waits: it is one document.
  if (!json) print(resultLines(result));
  const written = await output?.write(outcome).catch((error: unknown) => {
    if (json) tell(resultLines(result).join("\n"));
    warn(result.warnings);
    throw error;
  });
  if (json) printJson(result);
  if (written && json) tell(`Report: ${written.report}`);
  else if (written) print(["", `Report: ${written.report}`]);
  warn(result.warnings);
  if (result.tolerance_met === false) process.exitCode = 1;
}
