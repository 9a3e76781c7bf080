import type { PlanarStructure, Termination } from "@optatc/core";
import type { Statement } from "./statement.js";
import { unitIn } from "./keys.js";
import { fixed, measured, withEstimate } from "./numbers.js";
import type { Findings, GammaPointResult } from "./types.js";

/** Coordinates in the cell's axes, to a thousandth. */
export function indicesText(indices: readonly number[]): string {
  return `[${indices.map((index) => Number(index.toFixed(3)) + 0).join(", ")}]`;
}

function terminationRow(
  { cut, gap, elements, stoichiometric }: Termination,
  own: number,
  length: string,
): string[] {
  const composition =
    stoichiometric === undefined ? "polar" : stoichiometric ? "stoichiometric" : "not stoichiometric";
  return [
    `cut ${cut}`,
    `gap ${measured(fixed(gap, 3), length)}`,
    `ends in ${elements.join(" and ")}`,
    composition,
    cut === own ? "(this one)" : "",
  ];
}

/** What an answer says of a planar defect's structure. */
export function planarStatements({
  planar,
  gamma,
  units,
}: Pick<Findings, "planar" | "gamma" | "units">): Statement[] {
  if (!planar) return [];
  const { frame, sigma, shift, removed, copies, terminations, cut, kind }: PlanarStructure = planar;
  const hasChoice = terminations.length > 1 || (kind === "surface" && !terminations[0].stoichiometric);
  const lines = Object.entries({
    Σ: sigma && String(sigma),
    "Relaxed shift": !gamma && shift && indicesText(shift),
    "Atoms removed": removed && `${removed} in each period`,
    "Plane's x and y": frame.slice(0, 2).map(indicesText).join(", "),
    Cell: copies.some((count) => count > 1) && `${copies.join(" × ")} periods`,
  }).flatMap(([label, text]) => (text ? { label, text } : []));
  const rows = terminations.map((own) => terminationRow(own, cut, units.length));
  return [...lines, ...(hasChoice ? [{ label: "Terminations", rows, text: "choose one with --cut" }] : [])];
}

/** Where a γ-line or γ-surface is highest, and its stable faults. */
export function gammaStatements({ gamma, units }: Findings): Statement[] {
  if (!gamma) return [];
  const { top, minima, points_error_estimate: error } = gamma;
  const described = ({ energy, shift }: GammaPointResult): string =>
    `${measured(withEstimate(energy, error), unitIn(units, "J/m²"))}, at ${indicesText(shift)}`;
  if (!minima)
    return [
      { label: "Top", text: `at ${indicesText(top.shift)}, ${fixed(top.fractions[0], 3)} of the line` },
    ];
  return [
    ...(minima.length > 0 ? minima.map(described) : ["none"]).map((text) => ({
      label: "Stable fault",
      text,
    })),
    { label: "Highest point", text: described(top) },
  ];
}
