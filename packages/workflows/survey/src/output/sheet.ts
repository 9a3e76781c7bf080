import { basename } from "node:path";
import { withError, type Sheet } from "@optatc/report";
import { labelOf } from "../quantity.js";
import type { SurveyResult, SurveyRow } from "../types.js";

/** Follows the value of a state that is not known to be a minimum. */
const SADDLE = "†";

/** Each potential's heading: its file's name, or all that was given if two files have the same. */
function headingsOf({ potentials }: SurveyResult): Map<string, string> {
  const names = potentials.map(({ potential }) => basename(potential));
  const distinct = new Set(names).size === names.length;
  return new Map(potentials.map(({ potential }, k) => [potential, distinct ? names[k] : potential]));
}

function cellOf(row: SurveyRow | undefined): string {
  if (!row) return "";
  if (row.value === undefined) return row.status;
  return `${withError(row.value, row.error_estimate)}${row.stable ? "" : ` ${SADDLE}`}`;
}

function groupedBy(rows: readonly SurveyRow[], key: (row: SurveyRow) => string): SurveyRow[][] {
  return [...new Set(rows.map(key))].map((name) => rows.filter((row) => key(row) === name));
}

/** A survey as plain text, with the potentials side by side. */
export function sheetOf(result: SurveyResult): Sheet {
  const { survey: rows, potentials, flags } = result;
  const headings = headingsOf(result);
  const whose = (potential: string): string => (potentials.length > 1 ? `${headings.get(potential)}: ` : "");
  const remarks = rows.filter(
    ({ note, error, status }) => note ?? (status === "missing" ? undefined : error),
  );
  return {
    title: `Survey of ${[...headings.values()].join(", ")}`,
    columns: potentials.map(({ potential, crystal }) => ({
      name: headings.get(potential) as string,
      crystal: crystal
        ? `${crystal.lattice} ${crystal.elements?.join("-") ?? crystal.element ?? ""}`.trim()
        : "",
    })),
    groups: groupedBy(rows, ({ group }) => group).map((group) => ({
      heading: group[0].group,
      lines: groupedBy(group, ({ description, unit }) => `${description}\n${unit}`).map((alike) => ({
        name: labelOf(alike[0]),
        description: alike[0].description,
        unit: alike[0].unit,
        cells: potentials.map(({ potential }) => cellOf(alike.find((row) => row.potential === potential))),
      })),
    })),
    flags: flags.map(({ potential, message }) => whose(potential) + message),
    notes: [
      ...(rows.some(({ stable }) => stable === false) ? [`${SADDLE} Not a minimum of the energy.`] : []),
      ...remarks.map(({ potential, name, note, error }) => `${whose(potential)}${name}: ${note ?? error}`),
    ],
    warnings: result.warnings,
  };
}
