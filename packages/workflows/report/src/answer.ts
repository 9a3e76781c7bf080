import { slopeText } from "./convergence.js";
import { facts, paragraph, warning, type Fact } from "./page.js";
import {
  count,
  escape,
  measured,
  number,
  placesFor,
  point,
  roundedUp,
  toPlaces,
  withError,
  type Units,
} from "./text.js";
import type { ReportInput, RunSummary } from "./types.js";

/** The run that is the answer: the last of the optimization-based coupling, or else the last that has a continuum. */
export function answerRun({ runs }: ReportInput): RunSummary {
  return (
    runs.findLast(({ method }) => method === "optimization") ??
    runs.findLast(({ method }) => method !== "clamped") ??
    runs[runs.length - 1]
  );
}

/** A run in a few words. */
export function runName({ method, coreRadius, cells }: RunSummary, units: Units): string {
  if (cells !== undefined) return `${method} with cells = ${cells}`;
  return `${method} at R_core = ${measured(number(coreRadius), units.length)}`;
}

/** How a warning about a saddle starts. It moves above the answer. */
const SADDLE = "The state is a saddle, not a minimum";

interface Quantity {
  readonly label: string;
  readonly value: string;
  /** What to say of its error when it heads the page. */
  readonly note: string;
}

const UNCHECKED = "no error estimate";

function quantities(input: ReportInput, run: RunSummary, units: Units): Quantity[] {
  const { core, mesh } = input.fields;
  const reference = input.reference ?? "the reference run";
  const list: Quantity[] = [];
  const add = (label: string, value: string, unit: string, note = ""): number =>
    list.push({ label, value: measured(value, unit), note });
  const energyError = run.energyErrorEstimate ?? (run.errorEnergy && Math.abs(run.errorEnergy));
  const energyNote =
    run.energyErrorEstimate !== undefined
      ? "The error bar estimates the error of the method, not that of the potential."
      : energyError
        ? `The error bar is the difference from ${reference}.`
        : `This run has no error bar. To get one, give method.tolerance or ${run.cells ? "more method.cells" : "several values of method.r_core"}.`;
  const energy = (label: string, value: number | undefined): void => {
    if (value !== undefined) add(label, withError(value, energyError), units.energy, energyNote);
  };
  const [fitted, predicted] = [input.slopes, input.predictedSlopes].map(
    (table) => table[run.method]?.errorEnergyNorm,
  );
  const theory = predicted === undefined ? "" : ` (theory: ${slopeText(predicted)})`;
  const rate =
    fitted === undefined ? "" : ` Its slope against degrees of freedom is ${slopeText(fitted)}${theory}.`;
  const strainError = (): void => {
    if (run.errorRelative !== undefined)
      add(
        "Relative strain error",
        number(run.errorRelative, 3),
        "",
        `In the ℓ² norm, against ${reference}.${rate}`,
      );
  };

  if (input.peierlsStress) {
    const { low, high } = input.peierlsStress;
    const note =
      "The error bar is half the gap between the last stress that the core withstood and the first that moved it. It leaves out the effect of R_core.";
    add("Peierls stress", withError((low + high) / 2, (high - low) / 2), units.stress, note);
  }
  // With an exact solution and no defect, the error is what was asked for.
  const errorFirst =
    (run.formationEnergy ?? run.excessEnergy) === undefined && run.errorEnergy === undefined && !core;
  if (errorFirst) strainError();
  const estimated = (
    label: string,
    value: number | undefined,
    estimate: number | undefined,
    unit: string,
    note = "",
  ): void => {
    if (value === undefined) return;
    const remark = estimate === undefined ? ` (${UNCHECKED})` : "";
    list.push({ label, value: measured(withError(value, estimate), unit) + remark, note });
  };
  const binding = (note?: string): void =>
    estimated("Binding energy", run.bindingEnergy, run.bindingEnergyErrorEstimate, units.energy, note);
  if (core)
    binding(
      "The energy of the dislocation and the point defects apart, less that of all together: positive if they are bound.",
    );
  estimated(
    "Core energy per period of the line",
    run.coreEnergy,
    run.coreEnergyErrorEstimate,
    units.energy,
    "The energy within a radius R tends to this plus A ln(R / |b|).",
  );
  estimated(
    "Prelogarithmic factor A per period",
    run.prelogarithmicFactor,
    run.prelogarithmicFactorErrorEstimate,
    units.energy,
  );
  energy("Formation energy", run.formationEnergy);
  energy("Excess energy", run.excessEnergy);
  energy(
    core && run.bindingEnergy === undefined
      ? "Relaxation energy per period of the line"
      : "Relaxation energy",
    run.relaxationEnergy,
  );
  estimated("Interaction energy", run.interactionEnergy, run.interactionEnergyErrorEstimate, units.energy);
  if (!core) binding();
  if (core) add("Core position (x, y)", point(core.position, 2), units.length);
  if (core?.partials)
    add("Partials (x, y)", core.partials.map((at) => point(at, 2)).join(" and "), units.length);
  const volume = ["Relaxation length", "Relaxation area", "Relaxation volume"][mesh.dimension - 1];
  estimated(volume, run.relaxationVolume, run.relaxationVolumeErrorEstimate, units.volume);
  if (!errorFirst) strainError();
  if (run.strainErrorEstimate !== undefined)
    add("Estimated strain error, ℓ² norm", number(roundedUp(run.strainErrorEstimate)), units.length);
  if (list.length === 0) {
    const largest = input.fields.atoms.displacements.reduce((most, u) => Math.max(most, Math.abs(u)), 0);
    add("Largest component of an atom's displacement", number(largest), units.length);
  }
  return list;
}

/** A dipole tensor and its error, if there is one. */
export function dipoleTensor(
  run: Pick<RunSummary, "dipoleTensor" | "dipoleTensorErrorEstimate">,
  dimension: number,
  units: Units,
  label = "Elastic dipole tensor",
): Fact[] {
  if (!run.dipoleTensor) return [];
  const rows = run.dipoleTensor.slice(0, dimension).map((row) => row.slice(0, dimension));
  const estimate = run.dipoleTensorErrorEstimate;
  const size = Math.max(1e-6, ...rows.flat().map(Math.abs));
  const entry = (value: number): string => toPlaces(value, placesFor(size, estimate));
  return [
    [`${label}${units.energy && ` (${units.energy})`}`, rows.map((row) => row.map(entry))],
    [
      "Error of each entry",
      estimate === undefined ? UNCHECKED : measured(number(roundedUp(estimate)), units.energy),
    ],
  ];
}

/** The top of the page: the answer with its error bar, what may be wrong with it, and the other results. */
export function answerBlock(input: ReportInput, units: Units): string {
  const run = answerRun(input);
  const [first, ...others] = quantities(input, run, units);
  const saddle = run.stable === false;
  const source = `From ${runName(run, units)}, with ${count(run.atoms)} atoms and ${count(run.dof)} degrees of freedom.${input.units === "reduced" ? " All quantities are in the potential's reduced units." : ""}`;
  const label = `${first.label}${saddle ? " of a saddle point" : ""}`;
  const state: Fact[] =
    run.stable === undefined
      ? []
      : [["State", saddle ? "saddle point (unstable)" : "local minimum (stable)"]];
  const aboutSaddle = (text: string): boolean => text.startsWith(SADDLE);
  const warnings = input.warnings.filter((text) => !aboutSaddle(text));
  const advice = input.warnings.find(aboutSaddle) ?? `${SADDLE}.`;
  if (!saddle && input.runs.some(({ stable }) => stable === false))
    warnings.push("Some other runs end at a saddle, not a minimum. The tables mark them.");
  return [
    '<section id="answer">',
    saddle ? warning(`${advice} The numbers below are not those of a relaxed crystal.`) : "",
    `<div class="answer">${escape(label)}<strong>${escape(first.value)}</strong>${paragraph(`${first.note} ${source}`.trim())}</div>`,
    ...warnings.map(warning),
    facts([
      ...others.map(({ label, value }): Fact => [label, value]),
      ...dipoleTensor(run, input.fields.mesh.dimension, units),
      ...state,
    ]),
    "</section>",
  ].join("\n");
}
