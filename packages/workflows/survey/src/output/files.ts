import { toCsv } from "@optatc/formats";
import { renderSurveyReport } from "@optatc/report";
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

/** The compared values as lines of the CSV file, with their source in place of a potential. */
function givenRows({ survey, comparison = [] }: SurveyResult): Partial<Record<keyof SurveyRow, unknown>>[] {
  return comparison.map(({ source, name, value, uncertainty }) => {
    const { unit, group } = survey.find((row) => row.name === name) ?? {};
    return { potential: source, name, value, error_estimate: uncertainty, unit, group, status: "given" };
  });
}

/** The forms in which a survey is written, by name. */
export const FORMATS = {
  text: (result) => toText(sheetOf(result)),
  csv: (result) =>
    toCsv(
      COLUMNS,
      [...result.survey, ...givenRows(result)].map((row) => COLUMNS.map((column) => row[column])),
    ),
  markdown: (result) => toMarkdown(sheetOf(result)),
  latex: (result) => toLatex(sheetOf(result)),
} satisfies Record<string, (result: SurveyResult) => string>;

/** The files of a survey's folder, besides its figures and the sweep's records. */
export const SURVEY_FILES = ["results.csv", "survey.md", "survey.tex", "report.html", "result.json"] as const;

/** The content of each of those, and of the figures. */
export async function surveyFiles(result: SurveyResult): Promise<Record<string, string>> {
  const { html, figures } = await renderSurveyReport(sheetOf(result));
  return {
    ...Object.fromEntries(figures.map(({ name, svg }) => [`figures/${name}.svg`, svg])),
    "results.csv": FORMATS.csv(result),
    "survey.md": FORMATS.markdown(result),
    "survey.tex": FORMATS.latex(result),
    "report.html": html,
    "result.json": `${JSON.stringify(result, undefined, 2)}\n`,
  };
}
