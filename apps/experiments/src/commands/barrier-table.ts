import type { BarrierResult, Result } from "@optatc/experiment";
import { after, bound, columns, fixed, labelled, rounded, withEstimate } from "./format.js";

/** The longest bar of the path's chart, in characters. */
const BAR = 40;
/** The most moved atoms that are listed. */
const MOST_MOVED = 6;

function runLines({ runs, units }: Result, barrier: BarrierResult): string[] {
  const inCells = runs[0].cells !== undefined;
  const unit = (name: string): string => after(name) && `(${name})`;
  return columns([
    [inCells ? "cells" : "r_core", "atoms", "barrier", "± barrier", "reverse"],
    ...(after(units.energy)
      ? [[inCells ? "" : unit(units.length), "", ...Array<string>(3).fill(unit(units.energy))]]
      : []),
    ...barrier.runs.map(({ energy, error_estimate: estimate, reverse }, k) => [
      rounded(runs[k].cells ?? runs[k].r_core, 4),
      String(runs[k].atoms),
      fixed(energy, 7),
      estimate === undefined ? "" : bound(estimate),
      fixed(reverse, 7),
    ]),
  ]);
}

/** The energy along the path, as a table with a bar for each point. */
function pathLines({ path, energy: top }: BarrierResult, unit: string): string[] {
  const least = Math.min(...path.map(({ energy }) => energy));
  const decimals = Math.min(10, Math.max(3, 3 - Math.floor(Math.log10(top - least))));
  const [heading, ...rows] = columns([
    ["path", `energy${after(unit) && ` (${unit})`}`],
    ...path.map(({ coordinate, energy }) => [fixed(coordinate, 3), fixed(energy, decimals)]),
  ]);
  const bars = path.map(({ energy, kind }) =>
    `${"▇".repeat(Math.round((BAR * (energy - least)) / (top - least)))} ${kind ?? ""}`.trim(),
  );
  return [heading, ...rows.map((row, k) => `${row}  ${bars[k]}`.trimEnd())];
}

/** A barrier, for people: its runs, the energy along its path, and the answer. */
export function barrierLines(result: Result, barrier: BarrierResult): string[] {
  const { units, dislocation, tolerance } = result;
  const run = result.runs[result.runs.length - 1];
  const unit =
    after(units.energy) + (dislocation && run.excess_energy === undefined ? " per period of the line" : "");
  const block = (label: string, rows: readonly string[]): string[] =>
    rows.map((row, k) => labelled(k === 0 ? label : "", row));
  const dipole = barrier.dipole_tensor
    ? columns(barrier.dipole_tensor.map((row) => row.map((value) => fixed(value, 4))))
    : [];
  const spread = barrier.dipole_tensor_error_estimate;
  if (dipole.length > 0)
    dipole[0] += (spread === undefined ? "" : ` ± ${bound(spread)}`) + after(units.energy);
  const point = (position: readonly number[]): string => `(${position.map((x) => fixed(x, 3)).join(", ")})`;
  const moved = barrier.moved.map(
    ({ element, from, to }) => `${element} ${point(from)} to ${point(to)}${after(units.length)}`,
  );
  return [
    labelled("Method", run.method),
    ...runLines(result, barrier),
    "",
    ...pathLines(barrier, units.energy),
    "",
    labelled("Barrier", withEstimate(barrier.energy, barrier.error_estimate) + unit),
    labelled("Reverse barrier", withEstimate(barrier.reverse, barrier.reverse_error_estimate) + unit),
    ...block("Saddle's dipole", dipole),
    ...block("Moved most", moved.slice(0, MOST_MOVED)),
    ...block(
      "Formation energy",
      run.formation_energy === undefined
        ? []
        : [
            `${withEstimate(run.formation_energy, run.energy_error_estimate)}${after(units.energy)}, of the first state`,
          ],
    ),
    ...block(
      "Tolerance",
      tolerance === undefined
        ? []
        : [
            `${tolerance.toExponential()}${after(units.energy)}, ${result.tolerance_met === false ? "NOT MET: the above is the best value reached" : "met"}`,
          ],
    ),
  ];
}
