import { termWords } from "./budget.js";
import { quantityIn } from "./columns.js";
import { crackStatements } from "./crack.js";
import { harmonicStatements, temperatureStatements } from "./harmonic.js";
import { readingOf, shownReadings, unitIn, type NamedQuantity, type Reading, type Rows } from "./keys.js";
import { bound, decimalsFor, fixed, measured, pointText, rounded, withEstimate } from "./numbers.js";
import { gammaStatements, planarStatements } from "./planar.js";
import type { RunResult } from "./run.js";
import type { Statement } from "./statement.js";
import type { Findings } from "./types.js";

/** What follows a value that has no error estimate. */
export const UNCHECKED = "no error estimate";

/** Whether a result is of a dislocation alone, whose energies are per period of its line. */
export function isPerPeriod({ dislocation, runs }: Findings): boolean {
  return dislocation !== undefined && runs.every((run) => run.excess_energy === undefined);
}

/** A quantity with the digits that its estimate earns. */
export function statementOf(reading: Reading, result: Findings): Statement {
  const { quantity, value, estimate } = reading;
  const { label, short, note, shape, convention } = quantity;
  const plain = unitIn(result.units, quantity.unit, result.runs[0].dipole_tensor?.length);
  const unit = quantity.unit === "eV" && isPerPeriod(result) ? `${plain} per period`.trim() : plain;
  const common = { label, short, note, unit, reading };
  const error = estimate === undefined ? UNCHECKED : measured(bound(estimate), unit);
  if (value === undefined) return { ...common, text: `at most about ${error}` };
  if (typeof value === "number") {
    const remark = estimate === undefined && quantity.estimate ? ` (${UNCHECKED})` : "";
    const text = measured(withEstimate(value, estimate), unit) + remark;
    return { ...common, text: convention ? `${text}, ${convention}` : text };
  }
  const entries = (shape === "list" ? [value] : value) as Rows;
  const decimals = decimalsFor(Math.max(...entries.flat().map(Math.abs)), estimate);
  const rows = entries.map((row) => row.map((entry) => fixed(entry, decimals)));
  return { ...common, rows, text: estimate === undefined ? UNCHECKED : `each ± ${error}` };
}

function peierlsStatements({ peierls, units }: Findings): Statement[] {
  if (!peierls) return [];
  const { stress, lower, upper } = peierls;
  return [
    {
      label: "Peierls stress",
      text: `${measured(rounded(stress, 4), units.stress)}, between ${rounded(lower, 5)} and ${rounded(upper, 5)}`,
      note: "The core withstood the lower stress, and moved at the higher. That range leaves out the effect of R_core.",
    },
  ];
}

function placeStatements(
  { core, excess_energy, regions }: RunResult,
  { dislocation, units }: Findings,
): Statement[] {
  const { at, periods = 1 } = dislocation ?? {};
  const inPlane = (points: readonly (readonly number[])[]): string =>
    measured(points.map((point) => pointText(point.slice(0, 2))).join(", "), units.length);
  const line =
    at &&
    (periods > 1 || excess_energy !== undefined) &&
    `through (${at.map((x) => Number(x.toFixed(4))).join(", ")}) in the cell's axes; the atoms repeat every ${periods === 1 ? "period" : `${periods} periods`}`;
  return Object.entries({
    Line: line,
    "Core position": core && inPlane([core.position]),
    Partials: core?.partials && inPlane(core.partials),
    "Atomistic regions": regions > 1 && String(regions),
  }).flatMap(([label, text]) => (text ? { label, text } : []));
}

function stateStatement({ stable, stability_unknown }: RunResult, { crack }: Findings): Statement {
  const unstable = stability_unknown ? `NOT KNOWN: ${stability_unknown}` : "a SADDLE, not a minimum";
  return {
    label: "State",
    text: stable ? `a local minimum${crack?.event ? " just below K+" : ""}` : unstable,
  };
}

/** The most states that an answer lists. A result holds them all. */
const MOST_STATES = 8;

function statesStatements({ states = [], starts, units, planar }: Findings): Statement[] {
  if (states.length < 2)
    return starts ? [{ label: "Starts", text: `${starts} were relaxed, and all end in this state` }] : [];
  const rows = states
    .slice(0, MOST_STATES)
    .map(({ energy, stable, start }) => [
      planar ? measured(fixed(energy, 4), unitIn(units, "J/m²")) : measured(fixed(energy, 3), units.energy),
      stable ? "minimum" : "saddle",
      start,
    ]);
  const rest = states.length - rows.length;
  const text = `${rest > 0 ? `and ${rest} more; ` : ""}only the answer has an error estimate`;
  return [{ label: "States met", rows, text }];
}

/** The quantity whose estimate a tolerance bounds. */
export function targetOf(result: Findings, run = result.runs[result.runs.length - 1]): Reading | undefined {
  if (result.barrier) return shownReadings("barrier", result.barrier)[0];
  if (result.crack) return shownReadings("crack", result.crack).find(({ quantity }) => quantity.rank);
  if (result.gamma)
    return shownReadings("gamma", result.gamma)[0] ?? { quantity: quantityIn("points") as NamedQuantity };
  const onStrain =
    result.target !== "energy" && (isPerPeriod(result) || run.strain_error_estimate !== undefined);
  if (onStrain) return readingOf(run, "strain") ?? { quantity: quantityIn("strain") as NamedQuantity };
  return (
    ((result.dislocation ?? result.planar) && readingOf(run, "binding_energy")) ??
    shownReadings("run", run)[0]
  );
}

function toleranceStatements(result: Findings, run: RunResult): Statement[] {
  const { tolerance, tolerance_met: met, limited_by: limit, units } = result;
  if (tolerance === undefined) return [];
  const target = targetOf(result, run);
  const verdict =
    met === false
      ? `NOT MET${limit ? `, because of ${termWords(limit)}` : ""}: the above is the best value reached`
      : (result.crack ? limit : (target?.estimate ?? 0) > tolerance)
        ? "met by the method, but EXCEEDED by the repair of the rough tables"
        : "met";
  const unit = result.crack ? "of K" : unitIn(units, target?.quantity.unit);
  return [{ label: "Tolerance", text: `${measured(tolerance.toExponential(), unit)}, ${verdict}` }];
}

/** The values that one run of a result gives, the main answer first. */
export function valueStatements(result: Findings, run: RunResult): Statement[] {
  const state = (reading: Reading): Statement => statementOf(reading, result);
  const readings = shownReadings("run", run);
  if (result.barrier) {
    const formation = readings.filter(({ quantity }) => /^formation_[a-z]+$/.test(quantity.key)).map(state);
    return [
      ...shownReadings("barrier", result.barrier).map(state),
      ...temperatureStatements(result, run),
      ...formation.map((own) => ({ ...own, text: `${own.text}, of the first state` })),
      ...planarStatements(result),
    ];
  }
  if (result.crack) return [...shownReadings("crack", result.crack).map(state), ...crackStatements(result)];
  if (result.gamma) {
    const found = shownReadings("gamma", result.gamma).map(state);
    const [values, errors] = [true, false].map((isValue) =>
      found.filter(({ reading }) => (reading?.value !== undefined) === isValue),
    );
    return [...values, ...gammaStatements(result), ...errors, ...planarStatements(result)];
  }
  // Beside a dislocation or a plane, a point defect is computed for its binding.
  const leads = ({ quantity }: Reading): number =>
    Number(!!(result.dislocation ?? result.planar) && quantity.key === "binding_energy");
  return [
    ...peierlsStatements(result),
    ...readings.sort((one, other) => leads(other) - leads(one)).map(state),
    ...temperatureStatements(result, run),
    ...placeStatements(run, result),
    ...planarStatements(result),
  ];
}

/** What is known of those values: whether the state is a minimum, the tolerance was met, and the study was finished. */
export function verdictStatements(result: Findings, run: RunResult): Statement[] {
  return [
    ...((result.barrier ?? result.gamma) ? [] : [stateStatement(run, result)]),
    ...statesStatements(result),
    ...harmonicStatements(result),
    ...toleranceStatements(result, run),
    ...(result.unfinished
      ? [{ label: "Study", text: "UNFINISHED: the above is the last run that was done" }]
      : []),
  ];
}
