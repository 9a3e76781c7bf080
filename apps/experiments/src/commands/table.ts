import type { CrystalResult, Result } from "@optatc/experiment";
import {
  block,
  budgetText,
  columns,
  crystalFacts,
  editStatements,
  fixed,
  inSentence,
  labelled,
  measured,
  pointText,
  radiusText,
  shownReadings,
  statementOf,
  stepRows,
  stateWord,
  targetOf,
  terminalColumns,
  unitIn,
  valueStatements,
  verdictStatements,
  type BarrierResult,
  type RunResult,
  type SlopeResult,
  type Statement,
  type Units,
} from "@optatc/results";
import { structureLines } from "./structure-lines.js";

/** The longest bar of a path's chart, in characters. */
const BAR = 40;
/** The most moved atoms that are listed. */
const MOST_MOVED = 6;

/** The perfect crystal, for people. */
export function crystalLines(crystal: CrystalResult, units: Units): string[] {
  return crystalFacts(crystal, units).map((fact) => labelled(...fact));
}

function runLines(result: Result): string[] {
  const shown = terminalColumns(result);
  const unitRow = shown.map(({ unit }) => unit && `(${unit})`);
  const head = [shown.map(({ short = "" }) => short), ...(unitRow.some(Boolean) ? [unitRow] : [])];
  const lines = columns([...head, ...result.runs.map((_, k) => shown.map(({ cells }) => cells[k]))]);
  return lines.map((line, k) => {
    const run = result.runs[k - head.length];
    return !run || run.stable || result.gamma ? line : `${line}  ${stateWord(run)}`;
  });
}

function slopeLines(fitted: SlopeResult = {}, predicted: SlopeResult = {}): string[] {
  const names = { error_energy_norm: "ℓ² error", error_max_norm: "max error", error_energy: "energy error" };
  const parts = (Object.keys(names) as (keyof SlopeResult)[]).flatMap((key) => {
    const theory = predicted[key] === undefined ? "" : ` (predicted ${fixed(predicted[key], 2)})`;
    return fitted[key] === undefined ? [] : `${names[key]} ${fixed(fitted[key], 2)}${theory}`;
  });
  return parts.length > 0 ? [labelled("Slope against dof", parts.join(", "))] : [];
}

/** The energy along the path, as a table with a bar for each point. */
function pathLines({ path, energy: top }: BarrierResult, unit: string): string[] {
  const least = Math.min(...path.map(({ energy }) => energy));
  const decimals = Math.min(10, Math.max(3, 3 - Math.floor(Math.log10(top - least))));
  const [heading, ...rows] = columns([
    ["path", unit ? `energy (${unit})` : "energy"],
    ...path.map(({ coordinate, energy }) => [fixed(coordinate, 3), fixed(energy, decimals)]),
  ]);
  const bars = path.map(({ energy, kind }) =>
    `${"▇".repeat(Math.round((BAR * (energy - least)) / (top - least)))} ${kind ?? ""}`.trim(),
  );
  return [heading, ...rows.map((row, k) => `${row}  ${bars[k]}`.trimEnd())];
}

/** A γ-line, as a table with a bar for each point. */
function gammaLines({ gamma, units }: Result): string[] {
  if (!gamma || gamma.minima) return [];
  const { points, top } = gamma;
  const least = Math.min(...points.map(({ energy }) => energy));
  const [heading, ...rows] = columns([
    ["shift", measured("energy", unitIn(units, "(J/m²)"))],
    ...points.map(({ fractions, energy }) => [fixed(fractions[0], 3), fixed(energy, 5)]),
  ]);
  const bars = points.map(({ energy }) =>
    "▇".repeat(Math.round((BAR * (energy - least)) / (top.energy - least || 1))),
  );
  return ["", heading, ...rows.map((row, k) => `${row}  ${bars[k]}`.trimEnd())];
}

/** One part of an answer, for people. */
export function statementLines({ label, short = label, text, rows, unit = "" }: Statement): string[] {
  if (!rows) return [labelled(short, text)];
  const [first, ...others] = columns(rows);
  return block(short, [measured(first, unit), ...others, text]);
}

function answerLines(result: Result, run: RunResult): string[] {
  const { barrier, units } = result;
  const values = valueStatements(result, run);
  const unchecked = values.some(
    ({ reading }) => reading?.quantity.estimate && reading.estimate === undefined,
  );
  const hint = `For error estimates, give --tolerance or several values of ${run.cells ? "--cells" : "--r-core"}.`;
  const moved = (barrier?.moved ?? []).map(({ element, from, to }) =>
    measured(`${element} ${pointText(from)} to ${pointText(to)}`, units.length),
  );
  const target = targetOf(result, run);
  const terms = budgetText(target?.budget);
  const budget =
    target &&
    terms &&
    `${measured(terms, unitIn(units, target.quantity.unit))}, of the ${inSentence(target.quantity.label)}`;
  return [
    ...values.flatMap(statementLines),
    ...block("Moved most", moved.slice(0, MOST_MOVED)),
    ...block("", unchecked && result.tolerance === undefined && !result.peierls ? [hint] : []),
    ...block("Error budget", budget ? [budget] : []),
    ...verdictStatements(result, run).flatMap(statementLines),
  ];
}

/** One finished run of a study that goes on, in a line. */
export function finishedLine(run: RunResult, result: Result): string {
  const size = run.cells === undefined ? `r_core ${radiusText(run.r_core)}` : `${run.cells} cells`;
  const { crack } = result;
  if (crack && !targetOf(result))
    return `${run.method}, ${size}: the tip holds in ${crack.steps.length} steps so far. The study is unfinished.`;
  const readings = crack
    ? shownReadings("crack", crack)
    : result.barrier
      ? shownReadings("barrier", result.barrier)
      : shownReadings("run", run);
  const [main] = readings.map((reading) => statementOf(reading, result));
  const notes = [
    main && `${inSentence(main.label)} ${main.text}`,
    !run.stable && "not known to be a minimum",
  ];
  return `${[`${run.method}, ${size} is done`, ...notes].filter(Boolean).join(", ")}. The study is unfinished.`;
}

/** A result, for people: the crystal, a table of the runs of each method, and the last run's answer. */
export function resultLines(result: Result): string[] {
  const { runs, units, barrier, crack } = result;
  const methods = [...new Set(runs.map((run) => run.method))];
  const only = <Row>(rows: readonly Row[], method: string): Row[] =>
    rows.filter((_, k) => runs[k].method === method);
  const tables = methods.flatMap((method) => [
    "",
    labelled("Method", runs[0].mesh ? `${method}, on polar elements` : method),
    ...runLines({
      ...result,
      runs: only(runs, method),
      crack: crack && { ...crack, runs: only(crack.runs, method) },
    }),
    ...slopeLines(result.slopes?.[method], result.predicted_slopes?.[method]),
  ]);
  const last = runs[runs.length - 1];
  const steps = stepRows(result);
  return [
    result.title,
    "",
    ...crystalLines(result.crystal, units),
    ...editStatements(result).flatMap(statementLines),
    ...(result.structures ?? []).flatMap((found) => structureLines(found, measured("", units.length))),
    ...tables,
    ...(barrier ? ["", ...pathLines(barrier, unitIn(units, "eV"))] : []),
    ...gammaLines(result),
    ...(steps.length > 0 ? ["", ...columns(steps)] : []),
    "",
    ...block("Last run", methods.length > 1 ? [last.method] : []),
    ...answerLines(result, last),
  ];
}
