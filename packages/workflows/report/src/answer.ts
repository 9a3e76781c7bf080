import { isAbout, OPENINGS } from "@optatc/core";
import {
  bound,
  editStatements,
  eventText,
  isPerPeriod,
  largestFirst,
  measured,
  radiusText,
  termWords,
  valueStatements,
  verdictStatements,
  type RunResult,
  type Statement,
  type Units,
} from "@optatc/results";
import { slopeText } from "./convergence.js";
import { facts, headline, paragraph, section, table, warning, type Fact } from "./page.js";
import { count, headed, number, withSigns } from "./text.js";
import type { ReportInput } from "./types.js";

/** The run that is the answer: the last of the optimization-based coupling, or else the last that has a continuum. */
export function answerRun({ runs }: ReportInput): RunResult {
  return (
    runs.findLast(({ method }) => method === "optimization") ??
    runs.findLast(({ method }) => method !== "clamped") ??
    runs[runs.length - 1]
  );
}

/** A run in a few words. */
export function runName({ method, r_core, cells }: RunResult, units: Units): string {
  if (cells !== undefined) return `${method} with cells = ${cells}`;
  return `${method} at R_core = ${measured(radiusText(r_core), units.length)}`;
}

/** Whether a run is known to end at a saddle that was not sought. */
function isSaddle(run: RunResult, { gamma }: ReportInput): boolean {
  return !gamma && !run.stable && !run.stability_unknown;
}

const referenceOf = (input: ReportInput): string => input.reference ?? "the reference run";

function strainError(input: ReportInput, run: RunResult): Statement[] {
  if (run.error_relative === undefined) return [];
  const [fitted, predicted] = [input.slopes, input.predicted_slopes].map(
    (slopes) => slopes?.[run.method]?.error_energy_norm,
  );
  const theory = predicted === undefined ? "" : ` (theory: ${slopeText(predicted)})`;
  const rate =
    fitted === undefined ? "" : ` Its slope against degrees of freedom is ${slopeText(fitted)}${theory}.`;
  const note = `In the ℓ² norm, against ${referenceOf(input)}.${rate}`;
  return [{ label: "Relative strain error", text: number(run.error_relative, 3), note }];
}

/** The values of the page's top, the main answer first. There is at least one. */
function statementsOf(input: ReportInput, run: RunResult, units: Units): Statement[] {
  const energyError = run.energy_error_estimate ?? (run.error_energy && Math.abs(run.error_energy));
  const values = valueStatements(input, { ...run, energy_error_estimate: energyError });
  // With an exact solution and no defect, the error is what was asked for.
  const errorFirst =
    (run.formation_energy ?? run.excess_energy ?? run.error_energy ?? run.core) === undefined;
  const all = errorFirst ? [...strainError(input, run), ...values] : [...values, ...strainError(input, run)];
  if (all.length > 0) return all;
  const largest = input.fields.atoms.displacements.reduce((most, u) => Math.max(most, Math.abs(u)), 0);
  return [
    { label: "Largest component of an atom's displacement", text: measured(number(largest), units.length) },
  ];
}

/** What to say of the main answer's error bar. */
function barNote({ reading }: Statement, input: ReportInput, run: RunResult): string {
  if (reading?.value === undefined) return "";
  if (reading.estimate === undefined)
    return `This run has no error bar. To get one, give method.tolerance or ${run.cells ? "more method.cells" : "several values of method.r_core"}.`;
  return reading.quantity.owner === "energy" && !input.barrier && run.energy_error_estimate === undefined
    ? `The error bar is the difference from ${referenceOf(input)}.`
    : "The error bar estimates the error of the method, not that of the potential.";
}

function factsOf({ label, text, rows, unit }: Statement): Fact[] {
  if (!rows) return [[label, withSigns(text)]];
  return [
    [headed(label, unit), rows.map((row) => row.map(withSigns))],
    ["", withSigns(text)],
  ];
}

/** The top of the page: the answer with its error bar, what may be wrong with it, some `pictures`, and the other results. */
export function answerBlock(input: ReportInput, pictures: string): string {
  const { units } = input;
  const run = answerRun(input);
  const [first, ...others] = statementsOf(input, run, units);
  const saddle = isSaddle(run, input);
  const source = `From ${runName(run, units)}, with ${count(run.atoms)} atoms and ${count(run.dof)} degrees of freedom.${units.length !== "reduced" ? "" : " All quantities are in the potential's reduced units."}`;
  const name = input.crack?.event
    ? `The tip ${eventText(input.crack)}, at K+ =`
    : input.barrier && isPerPeriod(input)
      ? "Peierls barrier"
      : first.label;
  const note = [first.note, barNote(first, input, run), source].filter(Boolean).join(" ");
  const aboutSaddle = (text: string): boolean => isAbout(text, "saddle");
  const warnings = input.warnings.filter((text) => !aboutSaddle(text));
  const advice = input.warnings.find(aboutSaddle) ?? `${OPENINGS.saddle}.`;
  if (!saddle && input.runs.some((other) => isSaddle(other, input)))
    warnings.push("Some other runs end at a saddle, not a minimum. The tables mark them.");
  return [
    '<section id="answer">',
    saddle ? warning(`${advice} The numbers below are not those of a relaxed crystal.`) : "",
    headline(saddle ? `${name} of a saddle point` : name, withSigns(first.text), note),
    ...warnings.map(warning),
    pictures,
    facts([...others, ...editStatements(input), ...verdictStatements(input, run)].flatMap(factsOf)),
    "</section>",
  ].join("\n");
}

/** The terms of each error estimate of the answer, and what they stand for. */
export function budgetSection(input: ReportInput): string {
  const budgeted = valueStatements(input, answerRun(input)).flatMap(({ label, unit, reading }) => {
    const terms = largestFirst(reading?.budget);
    return terms.length > 0 ? { label: headed(label, unit), terms, total: reading?.estimate } : [];
  });
  if (budgeted.length === 0) return "";
  const names = [...new Set(budgeted.flatMap(({ terms }) => terms.map(({ name }) => name)))];
  const cell = (size: number | undefined): string => (size === undefined ? "–" : withSigns(bound(size)));
  return section(
    "Error budget",
    paragraph("Each error estimate is the sum of these terms. The largest one limits the answer."),
    table(
      ["Quantity", "Estimate", ...names],
      budgeted.map(({ label, terms, total }) => [
        label,
        cell(total),
        ...names.map((name) => cell(terms.find((term) => term.name === name)?.size)),
      ]),
    ),
    facts(names.map((name) => [name, `The error from ${termWords(name)}.`])),
  );
}
