import { toCsv } from "@optatc/formats";
import { writeOwnedFiles } from "@optatc/experiment";
import type { SweepPoint as Plotted } from "@optatc/report";
import { quantityIn } from "@optatc/results";
import { documentPieces } from "./json.js";
import type { SweepState } from "./state.js";
import { answersOf, numbersOf, tabulate, unitOf } from "./table.js";
import type { SweepPoint } from "./types.js";
import { stringify } from "smol-toml";

/** What is made of a folder's points. */
export interface Summary {
  /** The files that it writes, besides figures. */
  readonly files: readonly string[];
  /** Work that can be done while the points run. */
  prepare?(): Promise<void>;
  /** Writes them, while the folder is locked. */
  write(folder: string, state: SweepState, signal?: AbortSignal): Promise<void>;
}

/** What is left to the CSV file: diagnostics of the method, and components that symmetry mostly makes zero. */
function isUnplotted(name: string): boolean {
  return (
    /^bound_|_(?:xy|xz|yz)$/.test(name) || (!name.endsWith("_estimate") && quantityIn(name)?.minor === true)
  );
}

function plotted(point: SweepPoint, byMethod: boolean): Plotted[] {
  const { parameters, error = `It is ${point.status}.` } = point;
  if (point.status !== "done") return [{ parameters, values: {}, error }];
  return answersOf(point).map((run) => {
    const labels = byMethod ? { ...parameters, method: run.method } : parameters;
    if (!run.stable && !point.gamma)
      return {
        parameters: labels,
        values: {},
        error: run.stability_unknown
          ? "It is not known whether the state is a minimum."
          : "The state is a saddle, not a minimum.",
      };
    const numbers = Object.entries(numbersOf(point, run)).filter(
      ([name]) => !isUnplotted(name) && !(`crystal.${name}` in parameters),
    );
    return { parameters: labels, values: Object.fromEntries(numbers) };
  });
}

async function report({ title, keys, points, input }: SweepState): Promise<Record<string, string>> {
  const { renderSweepReport } = await import("@optatc/report");
  const byMethod = points.some((point) => answersOf(point).length > 1);
  // An axis has a unit only if every point agrees on it.
  const systems = [
    ...new Map(points.flatMap(({ units }) => (units ? [[units.length, units]] : []))).values(),
  ];
  const entries = points.flatMap((point) => plotted(point, byMethod));
  const names = new Set(keys.filter((key) => /^(?:crystal|method)\./.test(key)));
  for (const { values } of entries) for (const name in values) names.add(name);
  const units =
    systems.length === 1
      ? [...names].map((name) => [name, unitOf(name.replace(/.*\./, ""), systems[0])])
      : [];
  const { html, figures } = await renderSweepReport({
    title,
    keys: byMethod ? [...keys, "method"] : [...keys],
    points: entries,
    units: Object.fromEntries(units.filter(([, unit]) => unit)) as Record<string, string>,
    input: stringify(input),
  });
  return {
    ...Object.fromEntries(figures.map(({ name, svg }) => [`figures/${name}.svg`, svg])),
    "report.html": html,
  };
}

/** Loads the plotting code now, so that the other cores do not stand idle while it loads at the end. */
async function loadReport(): Promise<void> {
  const { renderSweepReport } = await import("@optatc/report");
  await renderSweepReport({ title: "", keys: [], points: [], units: {}, input: "" });
}

/** Writes the table, the report and, last, `result.json`. Earlier ones stay until all of these are on the disk. */
async function writeSummary(folder: string, state: SweepState, signal?: AbortSignal): Promise<void> {
  const pages = await report(state);
  signal?.throwIfAborted();
  const { columns, rows } = tabulate(state.keys, state.points);
  writeOwnedFiles(folder, {
    ...pages,
    "results.csv": toCsv(columns, rows),
    "result.json": documentPieces(state),
  });
}

/** The summary of a `sweep` table: a line for each combination, and each answer plotted against each key. */
export const GRID_SUMMARY: Summary = {
  files: ["results.csv", "report.html", "result.json"],
  prepare: loadReport,
  write: writeSummary,
};
