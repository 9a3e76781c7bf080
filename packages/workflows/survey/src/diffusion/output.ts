import type { Diffusion } from "@optatc/experiment";
import { toCsv } from "@optatc/formats";
import { sitesAround, undeformedPoint, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { renderDiffusionReport } from "@optatc/report";
import type { Rows } from "@optatc/results";
import { stringify } from "smol-toml";
import type { DiffusionResult } from "./types.js";

/** The files that diffusion writes, besides its figures. */
export const DIFFUSION_FILES: readonly string[] = [
  "events.json",
  "events.csv",
  "results.csv",
  "report.html",
  "result.json",
];

type Cell = [column: string, value: unknown];

const json = (value: object): string => `${JSON.stringify(value, undefined, 2)}\n`;
const csv = (rows: readonly Cell[][]): string =>
  toCsv(
    rows[0].map(([column]) => column),
    rows.map((cells) => cells.map(([, value]) => value)),
  );
const scalars = (entry: object): Cell[] =>
  Object.entries(entry).filter(([, value]) => typeof value !== "object");

/** The upper triangle of a tensor, which may be missing. */
function components(name: string, dimension: number, tensor?: Rows): Cell[] {
  const axes = [..."xyz"].slice(0, dimension);
  return axes.flatMap((one, i) =>
    axes.map((other, j): Cell => [`${name}_${one}${other}`, tensor?.[i][j]]).slice(i),
  );
}

function tables(
  { table, jumps, states, forms, cell, rates }: Diffusion,
  { format, title, version, units }: DiffusionResult,
): Record<string, string> {
  const temperatures = table.map(({ temperature }) => temperature);
  const events = jumps.map(
    ({ reverse, dipole_tensors: dipoles, dipole_tensors_error_estimate: error, ...jump }, k): Cell[] => [
      ["jump", k],
      ["reverse", reverse],
      ...scalars(jump),
      ...temperatures.map((temperature, n): Cell => [`rate_${temperature}`, jump.rate[n]]),
      ...(["from", "saddle", "to"] as const).flatMap((point) =>
        components(`${point}_dipole`, cell.length, dipoles[point]),
      ),
      ["dipole_error_estimate", error],
    ],
  );
  return {
    "events.json": json({ format, title, version, units, rates, temperatures, cell, states, jumps, forms }),
    "events.csv": csv(events),
    "results.csv": csv(
      table.map((row) => [...scalars(row), ...components("coefficient", cell.length, row.coefficient)]),
    ),
  };
}

/** The content of the files of diffusion, `result.json` last. Without an answer there is only that. */
export async function diffusionFiles(
  result: DiffusionResult,
  { lattice }: Crystal,
): Promise<Record<string, string>> {
  const { diffusion, input, version } = result;
  if (!diffusion) return { "result.json": json(result) };
  const { html, figures } = await renderDiffusionReport({
    ...result,
    diffusion,
    spacing: lattice.spacing,
    sitesAround: (point, radius) =>
      sitesAround(lattice, undeformedPoint(lattice, point), radius).map(({ offset }) =>
        vec.add(point, mat.apply(lattice.deformation, offset)),
      ),
    facts: [["Program", `optatc ${version}`]],
    input: stringify(input),
  });
  return {
    ...Object.fromEntries(figures.map(({ name, svg }) => [`figures/${name}.svg`, svg])),
    ...tables(diffusion, result),
    "report.html": html,
    "result.json": json(result),
  };
}
