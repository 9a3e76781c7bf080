import { toCsv } from "@optatc/formats";
import { stringify } from "smol-toml";
import { writeOwnedFiles } from "../output/ownership.js";
import { documentPieces } from "./json.js";
import type { Survey } from "./survey.js";
import { answersOf, numbersOf, tabulate, unitOf } from "./table.js";
import type { SweepPoint } from "./types.js";

/** The files that sum a sweep up, besides its figures. */
export const SUMMARY_FILES = ["results.csv", "report.html", "result.json"];

/** What the report plots, in this order, of the numbers that a sweep has. */
const PLOTTED = [
  "formation_energy",
  "relaxation_energy",
  "interaction_energy",
  "peierls_stress",
  "relaxation_volume",
  "error_energy_norm",
  "error_max_norm",
  "slope_error_energy_norm",
  "energy_error_estimate",
  "strain_error_estimate",
  "energy_per_atom",
  "dof",
];

/** A point as the report takes it. */
interface Plotted {
  readonly parameters: Record<string, unknown>;
  readonly values: Record<string, number>;
  readonly error?: string;
}

function plotted(point: SweepPoint, byMethod: boolean): Plotted[] {
  const { parameters, error = `It is ${point.status}.` } = point;
  if (point.status !== "done") return [{ parameters, values: {}, error }];
  return answersOf(point).map((run) => {
    const labels = byMethod ? { ...parameters, method: run.method } : parameters;
    if (!run.stable)
      return { parameters: labels, values: {}, error: "The state is a saddle, not a minimum." };
    const numbers = numbersOf(point, run);
    const values = Object.fromEntries(
      PLOTTED.filter((name) => name in numbers).map((name) => [name, numbers[name]]),
    );
    return { parameters: labels, values };
  });
}

async function report({ title, keys, points, input }: Survey): Promise<Record<string, string>> {
  const { renderSweepReport } = await import("@optatc/report");
  const byMethod = points.some((point) => answersOf(point).length > 1);
  // An axis has a unit only if every point agrees on it.
  const systems = [
    ...new Map(points.flatMap(({ units }) => (units ? [[units.length, units]] : []))).values(),
  ];
  const units = PLOTTED.map((name) => [name, systems.length === 1 ? unitOf(name, systems[0]) : undefined]);
  const { html, figures } = await renderSweepReport({
    title,
    keys: byMethod ? [...keys, "method"] : [...keys],
    points: points.flatMap((point) => plotted(point, byMethod)),
    units: Object.fromEntries(units.filter(([, unit]) => unit)) as Record<string, string>,
    input: stringify(input),
  });
  return {
    ...Object.fromEntries(figures.map(({ name, svg }) => [`figures/${name}.svg`, svg])),
    "report.html": html,
  };
}

/** Writes the table, the report and, last, `result.json`. Earlier ones stay until all of these are on the disk. */
export async function writeSummary(folder: string, survey: Survey, signal?: AbortSignal): Promise<void> {
  const pages = await report(survey);
  signal?.throwIfAborted();
  const { columns, rows } = tabulate(survey.keys, survey.points);
  writeOwnedFiles(folder, {
    ...pages,
    "results.csv": toCsv(columns, rows),
    "result.json": documentPieces(survey),
  });
}
