import { InputError } from "@optatc/core";
import { notAmong, type CrystalTable } from "@optatc/experiment";
import { FORMATS, runSurvey, type SurveyResult } from "@optatc/survey";
import { crystalTables, numberOption, type CrystalOptions } from "./options.js";
import { inFolder, isFault, type FolderFlags, type Plan } from "./folder.js";
import { print, printJson, tell, warn } from "./terminal.js";

/** The options of `optatc survey`, as parsed. */
interface SurveyFlags extends FolderFlags, Omit<CrystalOptions, "potential"> {
  readonly potential?: readonly string[];
  readonly solutes?: readonly string[];
  readonly rows?: readonly string[];
  readonly tolerance?: string;
  readonly method?: string;
  readonly compare?: string;
  readonly digits?: string;
  readonly format?: string;
}

/** The names of an option that may be repeated and may list several with commas. */
function namesOf(texts: readonly string[] | undefined): string[] | undefined {
  return texts?.flatMap((text) => text.split(",")).map((name) => name.trim());
}

function formatOf({ format, json }: SurveyFlags): (result: SurveyResult) => string {
  if (format !== undefined && json) throw new InputError("Give --format or --json, not both.");
  const name = format?.toLowerCase() ?? "text";
  if (Object.hasOwn(FORMATS, name)) return FORMATS[name as keyof typeof FORMATS];
  throw new InputError(notAmong("--format", format, Object.keys(FORMATS)));
}

/** What to tell the user after the table. */
function closing(
  { survey: rows, reused = 0, scripts }: SurveyResult,
  { out, status, dryRun }: SurveyFlags,
): string[] {
  const counts = [...new Set(rows.map((row) => row.status))].map(
    (kind) => `${rows.filter((row) => row.status === kind).length} ${kind}`,
  );
  const waiting = rows.some((row) => row.status === "queued" || row.status === "running");
  return [
    `Rows: ${counts.join(", ")}.`,
    ...(reused > 0 ? [`Experiments that were already in the folder: ${reused}.`] : []),
    ...(scripts ? [`Job arrays to submit: ${scripts.length}.`] : []),
    ...(waiting
      ? ["Give the same command again when the tasks have ended: their results can call for more."]
      : []),
    ...(out === undefined || waiting || status || dryRun
      ? []
      : [`See report.html, result.json, results.csv, survey.md, survey.tex and figures/ in ${out}.`]),
  ];
}

/** Runs `optatc survey`: prints the table, and sets the exit status to 1 if a row that was due has no value. */
export function surveyCommand(flags: SurveyFlags): Promise<void> {
  const { potential = [], json } = flags;
  const plan: Plan<SurveyResult> = () => {
    if (potential.length === 0)
      throw new InputError("Give the potential to survey, as in --potential Fe_mm.eam.fs.");
    // A wrong format is told before the work.
    formatOf(flags);
    return (options) =>
      runSurvey(potential, {
        ...options,
        set: flags.set,
        crystal: crystalTables({ ...flags, potential: potential[0] }).crystal as CrystalTable | undefined,
        solutes: namesOf(flags.solutes)?.filter((name) => name.toLowerCase() !== "none"),
        rows: namesOf(flags.rows),
        tolerance: numberOption("--tolerance", flags.tolerance),
        digits: numberOption("--digits", flags.digits),
      });
  };
  return inFolder(flags, { study: "survey", points: "experiments", kept: "rows" }, plan, (result) => {
    if (json) printJson(result);
    else print([result.scripts?.join("\n") ?? formatOf(flags)(result).trimEnd()]);
    warn(result.warnings);
    if (!json) tell(closing(result, flags).join("\n"));
    if (result.survey.some(({ status }) => isFault(flags, status))) process.exitCode = 1;
  });
}
