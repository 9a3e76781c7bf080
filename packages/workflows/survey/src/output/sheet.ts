import { basename } from "node:path";
import type { Sheet, SheetCell } from "@optatc/report";
import { labelOf } from "../quantity.js";
import { PERFECT } from "../rows/bulk.js";
import { VOLUMES } from "../rows/state.js";
import { TEMPERATURE } from "../rows/temperature.js";
import type { ComparedValue, SurveyResult, SurveyRow } from "../types.js";
import { computedText, givenText } from "./numbers.js";

/** Follows the value of a state that is not known to be a minimum. */
const SADDLE = "†";

/** Each potential's heading: its file's name, or all that was given if two files have the same. */
function headingsOf({ potentials }: SurveyResult): Map<string, string> {
  const names = potentials.map(({ potential }) => basename(potential));
  const distinct = new Set(names).size === names.length;
  return new Map(potentials.map(({ potential }, k) => [potential, distinct ? names[k] : potential]));
}

function computedCell(row: SurveyRow | undefined, digits?: number): SheetCell {
  if (row?.value === undefined) return { text: row?.status ?? "" };
  const { value, error_estimate: error, stable, path, gamma_line: gammaLine } = row;
  const text = `${computedText(value, error, digits)}${stable ? "" : ` ${SADDLE}`}`;
  return { text, value, error, isSaddle: !stable, path, gammaLine };
}

function givenCell(given: ComparedValue | undefined, digits?: number): SheetCell {
  if (!given) return { text: "" };
  const { value, uncertainty: error } = given;
  return { text: givenText(value, error, digits), value, error };
}

function groupedBy(rows: readonly SurveyRow[], key: (row: SurveyRow) => string): SurveyRow[][] {
  return [...new Set(rows.map(key))].map((name) => rows.filter((row) => key(row) === name));
}

/** A survey with the potentials side by side, and after them the compared values. */
export function sheetOf(result: SurveyResult): Sheet {
  const { survey: rows, potentials, flags, comparison = [], digits } = result;
  const sources = [...new Set(comparison.map(({ source }) => source))];
  const headings = headingsOf(result);
  const whose = (potential: string): string => (potentials.length > 1 ? `${headings.get(potential)}: ` : "");
  const remarks = rows.filter(
    ({ note, error, status }) => note ?? (status === "missing" ? undefined : error),
  );
  return {
    title: `Survey of ${[...headings.values()].join(", ")}`,
    columns: [
      ...potentials.map(({ potential, crystal }) => ({
        name: headings.get(potential) as string,
        crystal: crystal
          ? `${crystal.lattice} ${crystal.elements?.join("-") ?? crystal.element ?? ""}`.trim()
          : "",
      })),
      ...sources.map((name) => ({ name, crystal: "" })),
    ],
    groups: groupedBy(rows, ({ group }) => group).map((group) => ({
      heading: group[0].group,
      isPlotted: ![PERFECT, VOLUMES, TEMPERATURE].includes(group[0].group),
      lines: groupedBy(group, ({ description, unit }) => `${description}\n${unit}`).map((alike) => ({
        name: labelOf(alike[0]),
        description: alike[0].description,
        unit: alike[0].unit,
        cells: [
          ...potentials.map(({ potential }) =>
            computedCell(
              alike.find((row) => row.potential === potential),
              digits,
            ),
          ),
          ...sources.map((own) =>
            givenCell(
              comparison.find(({ source, name }) => source === own && name === alike[0].name),
              digits,
            ),
          ),
        ],
      })),
    })),
    flags: flags.map(({ potential, message }) => whose(potential) + message),
    notes: [
      ...(digits
        ? [
            "A computed value without ± has an error of at most half a unit in its last digit, before rounding.",
          ]
        : []),
      ...(rows.some(({ stable }) => stable === false) ? [`${SADDLE} Not a minimum of the energy.`] : []),
      ...remarks.map(({ potential, name, note, error }) => `${whose(potential)}${name}: ${note ?? error}`),
    ],
    warnings: result.warnings,
  };
}
