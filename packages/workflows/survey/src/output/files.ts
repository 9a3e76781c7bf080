import { toCsv } from "@optatc/formats";
import { surveyReport } from "@optatc/report";
import type { SurveyResult, SurveyRow } from "../types.js";
import { toLatex } from "./latex.js";
import { toMarkdown } from "./markdown.js";
import { sheetOf } from "./sheet.js";
import { toText } from "./text.js";

const COLUMNS: readonly (keyof SurveyRow)[] = [
  "potential",
  "name",
  "value",
  "error_estimate",
  "unit",
  "stable",
  "error",
  "becomes",
  "note",
  "group",
  "description",
  "status",
  "ends_near",
];

/** The forms in which a survey is written, by name. */
export const FORMATS = {
  text: (result) => toText(sheetOf(result)),
  csv: ({ survey }) =>
    toCsv(
      COLUMNS,
      survey.map((row) => COLUMNS.map((column) => row[column])),
    ),
  markdown: (result) => toMarkdown(sheetOf(result)),
  latex: (result) => toLatex(sheetOf(result)),
} satisfies Record<string, (result: SurveyResult) => string>;

/** The files of a survey's folder, besides the sweep's records. */
export const SURVEY_FILES = ["results.csv", "survey.md", "survey.tex", "report.html", "result.json"] as const;

/** The content of each of those. */
export function surveyFiles(result: SurveyResult): Record<(typeof SURVEY_FILES)[number], string> {
  return {
    "results.csv": FORMATS.csv(result),
    "survey.md": FORMATS.markdown(result),
    "survey.tex": FORMATS.latex(result),
    "report.html": surveyReport(sheetOf(result)),
    "result.json": `${JSON.stringify(result, undefined, 2)}\n`,
  };
}
