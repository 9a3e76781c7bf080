import { InputError } from "@optatc/core";
import { notAmong, parseExperiment, type Table } from "@optatc/experiment";
import { coefficientRows, columns, diffusionStatements, jumpRows, stateRows } from "@optatc/results";
import { runDiffusion, type DiffusionResult } from "@optatc/survey";
import { defectExperiment, type DefectOptions } from "./defect.js";
import { flagKeys } from "./flags.js";
import { COMMAND_LINE, withKeys } from "./options.js";
import { inFolder, isFault, type FolderFlags, type Plan } from "./folder.js";
import { crystalLines, statementLines } from "./table.js";
import { print, printJson, tell, warn } from "./terminal.js";

const KINDS = ["self", "vacancy", "substitution", "interstitial", "dumbbell"];

function diffusionLines({
  title,
  crystal,
  units,
  diffusion,
  calculations,
  failure,
}: DiffusionResult): string[] {
  const head = [title, "", ...crystalLines(crystal, units), ""];
  if (!diffusion)
    return [
      ...head,
      ...columns(
        [["calculation", "status"], ...calculations.map(({ label, status }) => [label, status])],
        "left",
      ),
      "",
      failure ??
        "There is no answer yet. Give the same command again when these have ended: their results can call for more.",
    ];
  return [
    ...head,
    ...[stateRows, jumpRows, coefficientRows].flatMap((rowsOf) => [...columns(rowsOf(diffusion, units)), ""]),
    ...diffusionStatements(diffusion, units).flatMap(statementLines),
  ];
}

/** Computes and prints the diffusion that an unchecked experiment asks for. */
export function diffuseAndPrint(
  raw: Table,
  source: string,
  folder: string,
  flags: FolderFlags,
): Promise<void> {
  const { out, json } = flags;
  const plan: Plan<DiffusionResult> = () => {
    const keys = flagKeys(flags, "diffusion", "method", "solver");
    const experiment = parseExperiment(withKeys(raw, keys, flags.set), source);
    if (experiment.sweep) warn(["The [sweep] table is left aside. To run all its points, use optatc sweep."]);
    return (options) => runDiffusion(experiment, { ...options, folder });
  };
  return inFolder(
    flags,
    { study: "diffusion study", points: "calculations", kept: "paths" },
    plan,
    (result) => {
      if (json) printJson(result);
      else print(result.scripts ?? diffusionLines(result));
      warn(result.warnings);
      if (result.reused) tell(`Calculations that were already in the folder: ${result.reused}.`);
      if (out !== undefined && result.diffusion && !flags.status && !flags.dryRun)
        tell(`See report.html, result.json, results.csv, events.json and events.csv in ${out}.`);
      if (!result.diffusion && result.calculations.some(({ status }) => isFault(flags, status)))
        process.exitCode = 1;
    },
  );
}

/** `optatc diffusion`. */
export function diffusion(name: string, flags: FolderFlags & DefectOptions): Promise<void> {
  const kind = name.toLowerCase();
  if (!KINDS.includes(kind)) throw new InputError(notAmong("What diffuses", name, KINDS));
  const { direction = [], at = [] } = flags;
  // Each direction of a dumbbell is a start of its own, as each position is.
  const starts =
    direction.length > 1 && at.length < 2
      ? direction.map((own) => ({ ...flags, direction: [own] }))
      : [flags];
  const experiments = starts.map((own) => defectExperiment([kind === "self" ? "vacancy" : kind], own));
  const defect = experiments.flatMap((own) => own.defect as Table[]);
  return diffuseAndPrint(
    { ...experiments[0], defect, diffusion: kind === "self" ? { self: true } : {} },
    COMMAND_LINE,
    ".",
    flags,
  );
}
