import type { CrystalResult, Result, RunResult, SlopeResult, Units } from "@optatc/experiment";
import { barrierLines } from "./barrier-table.js";
import { after, bound, columns, decimalsFor, fixed, labelled, rounded, withEstimate } from "./format.js";
import { structureLines } from "./structure-lines.js";

/** The perfect crystal, for people. */
export function crystalLines(crystal: CrystalResult, units: Units): string[] {
  const constants = Object.entries(crystal.elastic_constants)
    .filter(([, value]) => value !== 0)
    .map(([name, value]) => `${name} = ${rounded(value, 6)}`);
  const axes = crystal.axes?.map((axis) => `(${axis.map((value) => Number(value.toFixed(6))).join(", ")})`);
  const name = [crystal.lattice, crystal.elements?.join("-") ?? crystal.element].filter(Boolean).join(" ");
  return [
    labelled("Crystal", `${name}${after(units.length) ? "" : ", in reduced units"}`),
    labelled("Lattice constant", crystal.a.toFixed(8) + after(units.length)),
    ...(crystal.c === undefined
      ? []
      : [
          labelled(
            "Constant c",
            `${crystal.c.toFixed(8)}${after(units.length)}, c/a = ${(crystal.c / crystal.a).toFixed(6)}`,
          ),
        ]),
    ...(axes ? [labelled("Cell axes", axes.join(", ") + after(units.length))] : []),
    labelled("Energy per atom", crystal.energy_per_atom.toFixed(8) + after(units.energy)),
    labelled("Elastic constants", constants.join(", ") + after(units.stress)),
  ];
}

type NumericKey = {
  [K in keyof RunResult]-?: RunResult[K] extends number | undefined ? K : never;
}[keyof RunResult];
type Column = readonly [
  key: NumericKey,
  heading: string,
  unit: keyof Units | undefined,
  show: (value: number, run: RunResult) => string,
];

const radius = (value: number): string => rounded(value, value < 1e4 ? 4 : 12).replace(/(?<=\d{5})\..*/, "");
const small = (value: number): string => value.toExponential(3);
const earned = (value: number, run: RunResult): string =>
  fixed(value, decimalsFor(value, run.energy_error_estimate ?? run.error_energy));
const COLUMNS: readonly Column[] = [
  ["cells", "cells", undefined, String],
  ["r_core", "r_core", "length", radius],
  ["r_atomistic", "r_a", "length", radius],
  ["r_continuum", "r_c", "length", radius],
  ["atoms", "atoms", undefined, String],
  ["dof", "dof", undefined, String],
  ["iterations", "steps", undefined, String],
  ["formation_energy", "formation", "energy", earned],
  ["excess_energy", "excess", "energy", earned],
  ["core_energy", "core", "energy", (value) => fixed(value, 7)],
  ["relaxation_energy", "relaxation", "energy", earned],
  ["energy_error_estimate", "± energy", "energy", bound],
  ["core_energy_error_estimate", "± core", "energy", bound],
  ["strain_error_estimate", "± strain", "length", bound],
  ["mismatch", "mismatch", undefined, small],
  ["error_energy_norm", "ℓ² error", "length", small],
  ["error_max_norm", "max error", "length", small],
  ["error_relative", "relative", undefined, small],
  ["error_energy", "E error", "energy", (value) => value.toExponential(1)],
  ["bound_ratio", "error/bound", undefined, (value) => value.toFixed(2)],
  ["seconds", "seconds", undefined, (value) => value.toFixed(2)],
];

/** A table shows the first of these that its runs have. */
const ENERGIES: readonly NumericKey[] = [
  "formation_energy",
  "excess_energy",
  "core_energy",
  "relaxation_energy",
];
/** These say nothing of a corrected cell. */
const MESH_SIZES: readonly NumericKey[] = ["r_core", "r_atomistic", "r_continuum", "dof"];

function runLines(runs: readonly RunResult[], units: Units): string[] {
  const has = (key: NumericKey): boolean => runs.some((run) => run[key] !== undefined);
  const energy = ENERGIES.find(has);
  const hidden = [...ENERGIES.filter((key) => key !== energy), ...(has("cells") ? MESH_SIZES : [])];
  if (energy === "core_energy") hidden.push("energy_error_estimate");
  const shown = COLUMNS.filter(([key]) => has(key) && !hidden.includes(key));
  const unitRow = shown.map(([, , unit]) => (unit && after(units[unit]) ? `(${units[unit]})` : ""));
  const rows = [
    shown.map(([, heading]) => heading),
    ...(unitRow.some(Boolean) ? [unitRow] : []),
    ...runs.map((run) => shown.map(([key, , , show]) => (run[key] === undefined ? "" : show(run[key], run)))),
  ];
  const first = rows.length - runs.length;
  return columns(rows).map((line, k) =>
    k >= first && !runs[k - first].stable
      ? `${line}  ${runs[k - first].stability_unknown ? "stability not known" : "saddle"}`
      : line,
  );
}

function slopeLines(fitted: SlopeResult = {}, predicted: SlopeResult = {}): string[] {
  const names = { error_energy_norm: "ℓ² error", error_max_norm: "max error", error_energy: "energy error" };
  const parts = (Object.keys(names) as (keyof SlopeResult)[]).flatMap((key) => {
    const theory = predicted[key] === undefined ? "" : ` (predicted ${fixed(predicted[key], 2)})`;
    return fitted[key] === undefined ? [] : `${names[key]} ${fixed(fitted[key], 2)}${theory}`;
  });
  return parts.length > 0 ? [labelled("Slope against dof", parts.join(", "))] : [];
}

function answerLines(
  run: RunResult,
  { units, peierls, tolerance, target, tolerance_met: met, unfinished, dislocation }: Result,
): string[] {
  const lines: string[] = [];
  const add = <T>(label: string, value: T | undefined, show: (value: T) => string): void => {
    if (value !== undefined) lines.push(labelled(label, show(value)));
  };
  let unchecked = false;
  const remark = (estimate: number | undefined): string => {
    unchecked ||= estimate === undefined;
    return estimate === undefined ? " (no error estimate)" : "";
  };
  const within =
    (estimate: number | undefined, unit: string) =>
    (value: number): string =>
      withEstimate(value, estimate) + after(unit) + remark(estimate);
  const energy = within(run.energy_error_estimate, units.energy);
  const point = ([x, y]: readonly number[]): string => `(${fixed(x, 3)}, ${fixed(y, 3)})`;
  const perPeriod = (estimate: number | undefined): ((value: number) => string) =>
    within(estimate, `${units.energy} per period`);
  add(
    "Core energy",
    run.core_energy,
    (value) => `${perPeriod(run.core_energy_error_estimate)(value)}, with r₀ = |b|`,
  );
  add("Prelog. factor", run.prelogarithmic_factor, perPeriod(run.prelogarithmic_factor_error_estimate));
  const binding = (): void =>
    add("Binding energy", run.binding_energy, within(run.binding_energy_error_estimate, units.energy));
  if (dislocation) binding();
  add("Formation energy", run.formation_energy, energy);
  add("Excess energy", run.formation_energy === undefined ? run.excess_energy : undefined, energy);
  add("Relaxation energy", run.relaxation_energy, energy);
  add(
    "Interaction energy",
    run.interaction_energy,
    within(run.interaction_energy_error_estimate, units.energy),
  );
  if (!dislocation) binding();
  const { dipole_tensor: tensor = [], dipole_tensor_error_estimate: spread } = run;
  const decimals = decimalsFor(Math.max(0, ...tensor.flat().map(Math.abs)), spread);
  const dipole =
    tensor.length > 0 ? columns(tensor.map((row) => row.map((value) => fixed(value, decimals)))) : [];
  dipole.forEach((row, k) =>
    lines.push(
      k === 0 ? labelled("Dipole tensor", row + after(units.energy) + remark(spread)) : labelled("", row),
    ),
  );
  add("", run.dipole_tensor_error_estimate, (value) => `each ± ${bound(value)}${after(units.energy)}`);
  add(
    "Relaxation volume",
    run.relaxation_volume,
    within(run.relaxation_volume_error_estimate, `${units.length}³`),
  );
  const { at, periods = 1 } = dislocation ?? {};
  if (periods > 1 || (at && run.excess_energy !== undefined))
    add(
      "Line",
      at,
      (place) =>
        `through (${place.map((x) => Number(x.toFixed(4))).join(", ")}) in the cell's axes; the atoms repeat every ${periods === 1 ? "period" : `${periods} periods`}`,
    );
  add("Core position", run.core, (core) => point(core.position) + after(units.length));
  add("Partials", run.core?.partials, (partials) => partials.map(point).join(", ") + after(units.length));
  add(
    "Strain error",
    run.strain_error_estimate,
    (value) => `at most about ${bound(value)}${after(units.length)}`,
  );
  add("Peierls stress", peierls, ({ stress, lower, upper }) => {
    return `${rounded(stress, 4)}${after(units.stress)}, between ${rounded(lower, 5)} and ${rounded(upper, 5)}`;
  });
  if (unchecked && tolerance === undefined && !peierls)
    lines.push(
      labelled(
        "",
        `For error estimates, give --tolerance or several values of ${run.cells ? "--cells" : "--r-core"}.`,
      ),
    );
  add("Atomistic regions", run.regions > 1 ? run.regions : undefined, String);
  add("State", run.stable, (stable) =>
    stable
      ? "a local minimum"
      : run.stability_unknown
        ? `NOT KNOWN: ${run.stability_unknown}`
        : "a SADDLE, not a minimum",
  );
  add("Tolerance", tolerance, (value) => {
    const onEnergy = target === "energy" || run.excess_energy !== undefined;
    const onStrain = !onEnergy && (run.core !== undefined || run.strain_error_estimate !== undefined);
    const unit = onStrain ? units.length : units.energy;
    const exceeded = !onStrain && (run.energy_error_estimate ?? 0) > value;
    const verdict =
      met === false
        ? "NOT MET: the above is the best value reached"
        : exceeded
          ? "met by the method, but EXCEEDED by the repair of the rough tables"
          : "met";
    return `${value.toExponential()}${after(unit)}, ${verdict}`;
  });
  add("Study", unfinished, () => "UNFINISHED: the above is the last run that was done");
  return lines;
}

/** One finished run of a study that goes on, in a line. */
export function finishedLine(run: RunResult, units: Units): string {
  const size = run.cells === undefined ? `r_core ${radius(run.r_core)}` : `${run.cells} cells`;
  const key = ENERGIES.find((name) => run[name] !== undefined);
  const estimate = key === "core_energy" ? run.core_energy_error_estimate : run.energy_error_estimate;
  const value =
    key && `${key.replace("_", " ")} ${withEstimate(run[key] as number, estimate)}${after(units.energy)}`;
  const notes = [
    value,
    key && estimate === undefined && "no error estimate",
    !run.stable && "not known to be a minimum",
  ];
  return `${run.method}, ${size} is done${notes.map((note) => (note ? `, ${note}` : "")).join("")}. The study is unfinished.`;
}

/** A result, for people: the crystal, a table of the runs of each method, and the last run's answer. */
export function resultLines(result: Result): string[] {
  const { runs, units } = result;
  const methods = [...new Set(runs.map((run) => run.method))];
  const tables = methods.flatMap((method) => [
    "",
    labelled("Method", method),
    ...runLines(
      runs.filter((run) => run.method === method),
      units,
    ),
    ...slopeLines(result.slopes?.[method], result.predicted_slopes?.[method]),
  ]);
  const last = runs[runs.length - 1];
  const source = methods.length > 1 ? [labelled("Last run", last.method)] : [];
  return [
    result.title,
    "",
    ...crystalLines(result.crystal, units),
    ...(result.structures ?? []).flatMap((found) => structureLines(found, after(units.length))),
    ...(result.barrier
      ? ["", ...barrierLines(result, result.barrier)]
      : [...tables, "", ...source, ...answerLines(last, result)]),
  ];
}
