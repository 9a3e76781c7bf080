import { InputError } from "@optatc/core";
import { DEFECT_KEYS, notAmong, parseExperiment, readExperimentFile, type Table } from "@optatc/experiment";
import { mapShortfall, mapTable, mapWarnings, runBindingMap, type AnyMapResult } from "@optatc/survey";
import { columns, labelled, planarStatements } from "@optatc/results";
import { defectExperiment, isExtended, isKind, type DefectOptions } from "./defect.js";
import { flagKeys, flagsOf, typed } from "./flags.js";
import { COMMAND_LINE, withKeys } from "./options.js";
import { inFolder, isFault, type FolderFlags, type Plan } from "./folder.js";
import { crystalLines, statementLines } from "./table.js";
import { print, printJson, tell, warn } from "./terminal.js";

function placeLines(result: AnyMapResult): string[] {
  if ("planar" in result) return planarStatements(result).flatMap(statementLines);
  const { at = [], periods = 1 } = result.dislocation;
  const repeats = periods === 1 ? "period" : `${periods} periods`;
  return [
    labelled(
      "Line",
      `through (${at.map((x) => Number(x.toFixed(4))).join(", ")}) in the cell's axes; the defect repeats every ${repeats}`,
    ),
    ...(result.hold_core ? [labelled("Core", "held where it rests without the defect")] : []),
  ];
}

function mapLines(result: AnyMapResult): string[] {
  const { title, crystal, units } = result;
  const shortfall = mapShortfall(result);
  return [
    title,
    ...(shortfall ? [shortfall] : []),
    "",
    ...crystalLines(crystal, units),
    ...placeLines(result),
    "",
    ...columns(mapTable(result)),
  ];
}

/** Computes and prints the binding map of an unchecked experiment. The exit status is 1 if a site that was due has no energy. */
export function mapAndPrint(raw: Table, source: string, folder: string, flags: FolderFlags): Promise<void> {
  const { out, json } = flags;
  const plan: Plan<AnyMapResult> = () => {
    const keys = flagKeys(flags, "binding_map", "method", "solver");
    const experiment = parseExperiment(withKeys(raw, keys, flags.set), source);
    return (options) => runBindingMap(experiment, { ...options, folder });
  };
  return inFolder(flags, { study: "binding map", points: "shells", kept: "sites" }, plan, (result) => {
    if (json) printJson(result);
    else print(result.scripts ?? mapLines(result));
    warn(mapWarnings(result));
    const looking = flags.status || flags.dryRun || flags.detach;
    if (result.reused) tell(`Shells that were already in the folder: ${result.reused}.`);
    if (out !== undefined && !looking) tell(`See report.html, result.json and results.csv in ${out}.`);
    if (result.binding_map.some(({ status }) => isFault(flags, status))) process.exitCode = 1;
  });
}

/** `optatc binding-map`, for a kind of point defect or for an experiment file. */
export async function bindingMap(
  names: readonly string[],
  flags: FolderFlags & DefectOptions & { readonly near?: string },
): Promise<void> {
  const [file] = names;
  if (names.length > 1 || isKind(file) || flags.potential !== undefined) {
    if (flags.potential === undefined)
      throw new InputError("Give the potential, as in --potential Fe_mm.eam.fs.");
    const near =
      flags.near?.toLowerCase() ?? names.map((name) => name.toLowerCase()).find(isExtended) ?? "dislocation";
    if (!isExtended(near))
      throw new InputError(notAmong("--near", near, Object.keys(DEFECT_KEYS).filter(isExtended)));
    const kinds = names.some((name) => name.toLowerCase() === near) ? names : [near, ...names];
    return mapAndPrint(defectExperiment(kinds, flags), COMMAND_LINE, ".", flags);
  }
  const described = flagsOf().filter(
    ({ table, commands }) => table !== "binding_map" && !commands.includes("run"),
  );
  const stray = [...described, { name: "--stress" }, { name: "--near" }].find(
    (flag) => typed(flags, flag) !== undefined,
  );
  if (stray) throw new InputError(`With an experiment file, give --set in place of ${stray.name}.`);
  const { raw, folder } = readExperimentFile(file);
  return mapAndPrint(raw, flags.set ? `${file} with --set` : file, folder, flags);
}
