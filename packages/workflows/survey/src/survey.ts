import { resolve } from "node:path";
import { InputError } from "@optatc/core";
import { writeOwnedFiles } from "@optatc/experiment";
import { checkOptions } from "@optatc/sweep";
import { conduct } from "./campaign.js";
import { comparedValues, readComparison } from "./comparison.js";
import { inFolder } from "./folder.js";
import { Ledger } from "./ledger.js";
import { SURVEY_FILES, surveyFiles } from "./output/files.js";
import { subjectsOf } from "./subjects.js";
import type { SurveyOptions, SurveyPotential, SurveyResult } from "./types.js";

/** A double has no more digits. */
const MOST_DIGITS = 15;

/** Computes the table of one or several potentials. */
export async function runSurvey(
  potentials: readonly SurveyPotential[],
  options: SurveyOptions,
): Promise<SurveyResult> {
  const {
    crystal: _crystal,
    solutes: _solutes,
    rows: _rows,
    harmonic: _harmonic,
    tolerance,
    method,
    compare,
    digits,
    set: _set,
    folder: given = ".",
    ...execution
  } = options;
  if (tolerance !== undefined && !(tolerance > 0 && tolerance < Infinity))
    throw new InputError(`The tolerance must be a positive number, not ${tolerance}.`);
  if (digits !== undefined && !(Number.isInteger(digits) && digits >= 1 && digits <= MOST_DIGITS))
    throw new InputError(`The digits must be a whole number from 1 to ${MOST_DIGITS}, not ${digits}.`);
  checkOptions({ ...execution, out: execution.out ?? "." });
  const folder = resolve(given);
  const file = compare === undefined ? undefined : readComparison(compare, folder);
  return inFolder("survey", execution, async (out) => {
    const subjects = await subjectsOf(potentials, folder, options);
    const ledger = new Ledger(subjects, method);
    const comparison = file && comparedValues(file, subjects);
    const forPrint = (result: SurveyResult): SurveyResult => ({
      ...result,
      ...(comparison && { comparison, warnings: [...file.warnings, ...result.warnings] }),
      ...(digits && { digits }),
    });
    const publish = async (into: string): Promise<void> => {
      if (execution.out !== undefined) writeOwnedFiles(into, await surveyFiles(forPrint(ledger.result())));
    };
    const agenda = {
      title: "The survey",
      folder,
      points: ledger.points,
      files: SURVEY_FILES,
      demands: () => ledger.demands(),
      publish,
    };
    const conducted = await conduct(agenda, { ...execution, out });
    return forPrint({ ...ledger.result(), ...conducted });
  });
}
