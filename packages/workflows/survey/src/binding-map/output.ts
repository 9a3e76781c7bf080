import { getOrCompute } from "@optatc/core";
import { toCsv } from "@optatc/formats";
import { vec } from "@optatc/linalg";
import { renderBindingReport, renderPlaneMapReport, withError } from "@optatc/report";
import { stringify } from "smol-toml";
import { fixed } from "@optatc/results";
import type { AnyMapResult, BindingMapResult, PlaneMapResult } from "./types.js";

/** The files that a binding map writes, besides its figures. */
export const MAP_FILES: readonly string[] = ["results.csv", "report.html", "result.json"];

const place = (at: readonly number[]): string => at.map((value) => Number(value.toFixed(4))).join(",");

type BindingSite = AnyMapResult["binding_map"][number];

/** The names of the coordinates of a map's sites. */
const axesOf = ({ binding_map: [site] }: AnyMapResult): string[] =>
  ["x", "y", "z"].slice(0, site.position.length);

/** The first site of each shell, with the number of sites in the shell. */
function shellsOf({ binding_map: sites }: AnyMapResult): { site: BindingSite; count: number }[] {
  const shells = new Map<number, { site: BindingSite; count: number }>();
  for (const site of sites) getOrCompute(shells, site.shell, () => ({ site, count: 0 })).count++;
  return [...shells.values()];
}

function answerOf(site: BindingSite): string {
  if (site.binding_energy !== undefined)
    return withError(site.binding_energy, site.binding_energy_error_estimate);
  return site.stable === false ? "no minimum" : site.status;
}

/** A binding map as a table for people: the headings, then a row for each shell. */
export function mapTable(result: AnyMapResult): string[][] {
  const unit = (name: string): string => (name === "reduced" ? "" : ` (${name})`);
  const [length, energy] = [result.units.length, result.units.energy].map(unit);
  const shown = (value: number): string => fixed(value, 2);
  return [
    [
      "shell",
      "sites",
      `distance${length}`,
      ...axesOf(result).map((axis) => axis + length),
      "at",
      `binding energy${energy}`,
    ],
    ...shellsOf(result).map(({ site, count }) => [
      ...[site.shell, count].map(String),
      ...[site.distance, ...site.position].map(shown),
      place(site.at),
      answerOf(site),
    ]),
  ];
}

/** A sentence that says how many of a map's shells have no energy, and why. Nothing if all have one. */
export function mapShortfall(result: AnyMapResult): string | undefined {
  const shells = shellsOf(result).map(({ site }) => site);
  const lacking = shells.filter(({ binding_energy }) => binding_energy === undefined);
  if (lacking.length === 0) return undefined;
  const [failed, saddles] = (["failed", "done"] as const).map(
    (ending) => lacking.filter(({ status }) => status === ending).length,
  );
  const pending = lacking.length - failed - saddles;
  const parts = [
    failed && `${failed} failed`,
    saddles && `${saddles} ended in no minimum`,
    pending && `${pending} ${pending === 1 ? "is" : "are"} not finished`,
  ].filter((part) => part !== 0);
  return `Of ${shells.length} ${shells.length === 1 ? "shell" : "shells"}, ${parts.join(", and ")}. The strongest binding may be missing.`;
}

/** Every warning of a binding map and of its shells, and the shells' errors. One that several shells share is given once. */
export function mapWarnings(result: AnyMapResult): string[] {
  const shells = shellsOf(result).map(({ site }) => site);
  const having = new Map<string, number[]>();
  for (const { shell, error, warnings } of shells)
    for (const text of new Set([...(error ? [error] : []), ...warnings]))
      having.set(text, [...(having.get(text) ?? []), shell]);
  const unchecked = shells.some(
    (site) => site.binding_energy !== undefined && site.binding_energy_error_estimate === undefined,
  );
  return [
    ...result.warnings,
    ...[...having].map(([text, numbers]) =>
      numbers.length === shells.length
        ? text
        : `Shell${numbers.length > 1 ? "s" : ""} ${numbers.join(", ")}: ${text}`,
    ),
    ...(unchecked
      ? ["The energies have no error estimates. Give --tolerance or several values of --r-core."]
      : []),
  ];
}

function mapCsv(result: AnyMapResult): string {
  const { binding_map: sites, units } = result;
  const numbers = [
    "binding_energy",
    "binding_energy_error_estimate",
    "excess_energy",
    "formation_energy",
  ] as const;
  const axes = sites[0].at.map((_, axis) => `at_${axis + 1}`);
  return toCsv(
    [
      "shell",
      ...axes,
      ...axesOf(result),
      "distance",
      ...numbers,
      "status",
      "stable",
      "length_unit",
      "energy_unit",
      "warnings",
      "error",
    ],
    sites.map((site) => [
      ...[site.shell, ...site.at, ...site.position, site.distance],
      ...numbers.map((key) => site[key]),
      ...[site.status, site.stable, units.length, units.energy, site.warnings.join(" "), site.error],
    ]),
  );
}

function lineReport(result: BindingMapResult, spacing: number): ReturnType<typeof renderBindingReport> {
  const { core, dislocation, units } = result;
  return renderBindingReport({
    title: result.title,
    units,
    spacing,
    core: { ...core, differentialDisplacements: core.differential_displacements },
    periods: dislocation.periods ?? 1,
    sites: result.binding_map.map((site) => ({
      name: place(site.at),
      x: site.position[0],
      y: site.position[1],
      distance: site.distance,
      energy: site.binding_energy,
      errorEstimate: site.binding_energy_error_estimate,
    })),
    table: mapTable(result),
    shortfall: mapShortfall(result),
    warnings: mapWarnings(result),
    facts: [
      ["x, y, z in the crystal's axes", dislocation.frame.map((axis) => `(${place(axis)})`).join(", ")],
      ["The line was put through", `(${place(dislocation.at ?? [])}) in the cell's axes`],
      ["The line", result.hold_core ? "held where it rests without the defect" : "free to glide"],
      ["Program", `optatc ${result.version}`],
    ],
    input: stringify(result.input),
  });
}

function planeReport(result: PlaneMapResult, spacing: number): ReturnType<typeof renderBindingReport> {
  const { title, units, planar } = result;
  return renderPlaneMapReport({
    title,
    units,
    spacing,
    periods: planar.periods.map((period, k) => vec.scale(period, planar.copies[k])),
    sites: result.binding_map.map((site) => ({
      name: place(site.at),
      position: site.position,
      energy: site.binding_energy,
      errorEstimate: site.binding_energy_error_estimate,
    })),
    table: mapTable(result),
    shortfall: mapShortfall(result),
    warnings: mapWarnings(result),
    facts: [
      ["x, y, z in the crystal's axes", planar.frame.map((axis) => `(${place(axis)})`).join(", ")],
      ["Program", `optatc ${result.version}`],
    ],
    input: stringify(result.input),
  });
}

/** The content of a binding map's files, `result.json` last. `spacing` is the distance between nearest atoms. */
export async function mapFiles(result: AnyMapResult, spacing: number): Promise<Record<string, string>> {
  const { html, figures } = await ("planar" in result
    ? planeReport(result, spacing)
    : lineReport(result, spacing));
  return {
    ...Object.fromEntries(figures.map(({ name, svg }) => [`figures/${name}.svg`, svg])),
    "results.csv": mapCsv(result),
    "report.html": html,
    "result.json": `${JSON.stringify(result, undefined, 2)}\n`,
  };
}
